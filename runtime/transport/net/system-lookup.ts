// Node runs `getaddrinfo` on half of its thread pool, which is two threads by default, and a call cannot be cancelled.
// Two names whose servers are silent would so block every other look-up. Calls therefore queue here, and one that gets
// no thread in time also asks the hosts file and DNS directly.

import type { LookupAddress, LookupOptions } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import { type AddressFamily, lookUpDirectly } from './direct-lookup.ts';

const MAX_QUEUE_MS = 200;
/** Names that the system may know from a source other than DNS, such as mDNS or NetBIOS. */
const LOCAL_NAME = /^[^.]+$|\.(?:local|localhost)\.?$/i;

type Resolve = (host: string, options: LookupOptions) => Promise<LookupAddress[]>;

/** `system` is called at most `threads` times at once. */
export function createLookup(system: Resolve, direct: typeof lookUpDirectly, threads: number): LookupFunction {
  const queue = new Set<() => void>();
  let running = 0;
  let lastStart = 0;

  const resolveAll: Resolve = (host, options) =>
    new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const askSystem = (): void => {
        queue.delete(askSystem);
        clearTimeout(timer);
        running++;
        lastStart = performance.now();
        system(host, options)
          .then(resolve, reject)
          .finally(() => {
            running--;
            queue.values().next().value?.();
          });
      };
      const askDirectly = async (): Promise<void> => {
        const found = await direct(host, familyOf(options)).catch((error: Error) => error);
        if (Array.isArray(found) && found.length > 0) {
          queue.delete(askSystem);
          resolve(found.map((address) => ({ address, family: isIP(address) })));
        } else if (!LOCAL_NAME.test(host) && queue.delete(askSystem)) {
          reject(found instanceof Error ? found : Object.assign(new Error('unknown name'), { code: 'ENOTFOUND' }));
        }
      };
      if (running < threads) return askSystem();
      queue.add(askSystem);
      timer = setTimeout(askDirectly, Math.max(0, lastStart + MAX_QUEUE_MS - performance.now()));
    });

  return (host, options, callback) => {
    resolveAll(host, options).then(
      (found) => (options.all ? callback(null, found) : callback(null, found[0].address, found[0].family)),
      (error) => callback(error, []),
    );
  };
}

function familyOf({ family }: LookupOptions): AddressFamily {
  return family === 4 || family === 'IPv4' ? 4 : family === 6 || family === 'IPv6' ? 6 : 0;
}

/** A stand-in for `dns.lookup` that look-ups which hang cannot block. */
export const systemLookup = createLookup(
  async (host, options) => process.getBuiltinModule('node:dns').promises.lookup(host, { ...options, all: true }),
  lookUpDirectly,
  Math.ceil(Math.max(1, Number(process.env.UV_THREADPOOL_SIZE) || 4) / 2),
);
