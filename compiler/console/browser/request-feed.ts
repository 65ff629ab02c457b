import { useRef, useState } from 'preact/hooks';
import type { RequestsUpdate } from '../api-types.ts';
import { call, messageOf } from './client.ts';
import { usePolling } from './hooks.ts';

const POLL_MS = 1000;

export interface RequestFeed {
  /** The whole log, and not only the latest update. Absent until the first answer. */
  readonly log: RequestsUpdate | undefined;
  readonly error: string | undefined;
  refresh(): Promise<void>;
}

/** Follows the request log. Each poll fetches only what is new. */
export function useRequestFeed(): RequestFeed {
  const [log, setLog] = useState<RequestsUpdate | undefined>(undefined);
  const [error, setError] = useState<string | undefined>(undefined);
  const known = useRef(log);

  async function refresh(): Promise<void> {
    const before = known.current;
    try {
      const update = await call('requests', before && { epoch: before.epoch, after: before.latest });
      setError(undefined);
      if (known.current !== before) return;
      const merged =
        update.epoch === before?.epoch && update.requests.length === 0 ? before.requests : merge(before, update);
      known.current = { ...update, requests: merged };
      if (merged !== before?.requests || summaryOf(update) !== summaryOf(before)) setLog(known.current);
    } catch (failure) {
      setError(messageOf(failure));
    }
  }

  usePolling(refresh, POLL_MS);
  return { log, error, refresh };
}

const summaryOf = (update: RequestsUpdate): string => JSON.stringify({ ...update, requests: undefined });

function merge(before: RequestsUpdate | undefined, update: RequestsUpdate): RequestsUpdate['requests'] {
  const kept = update.epoch === before?.epoch ? before.requests : [];
  // Records arrive as requests end, and from workers in batches.
  return [...update.requests, ...kept]
    .filter(({ id }) => id > update.latest - update.capacity)
    .sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
}
