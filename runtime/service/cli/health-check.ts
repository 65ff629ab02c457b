import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { type Endpoint, formatEndpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import { UsageError } from './usage-error.ts';

const TIMEOUT_MS = 5000;
const LOOPBACK_OF: Readonly<Record<string, string>> = { '': '127.0.0.1', '0.0.0.0': '127.0.0.1', '::': '::1' };

/** Asks a running proxy for `/healthz`, for an image that holds no curl. The exit status is 0 if it is healthy. */
export async function checkHealth(admin: Endpoint | undefined): Promise<void> {
  if (admin === undefined) throw new UsageError('--health-check needs the address of --admin');
  const address = { host: LOOPBACK_OF[admin.host] ?? admin.host, port: admin.port };
  try {
    const options = { ...address, path: '/healthz', agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) };
    const request = process.getBuiltinModule('node:http').get(options);
    const [{ statusCode }] = (await once(request, 'response')) as [IncomingMessage];
    request.destroy();
    if (statusCode !== 200) throw new Error(`/healthz answers ${statusCode}`);
  } catch (error) {
    const cause = (error as Error).name === 'AbortError' ? 'it does not answer' : causeOf(error);
    process.stderr.write(`privet-proxy: ${formatEndpoint(address)} is not healthy: ${cause}\n`);
    process.exitCode = 1;
  }
}
