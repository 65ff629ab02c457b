import { useEffect, useRef, useState } from 'preact/hooks';
import type { CertificateRefusal, LoggedRequest } from '../api-types.ts';
import { call, messageOf } from './client.ts';
import { counted, formatCount } from './format.ts';
import { Card, Choices, Switch } from './parts.tsx';
import type { RequestFeed } from './request-feed.ts';
import { RequestRow } from './request-row.tsx';
import { ActionButton, useRuleActions } from './rule-actions.tsx';

const ROWS_AT_A_TIME = 100;
/** New rows wait this long after the pointer has moved, so that a button does not slip away under a click. */
const HOLD_MS = 1500;

const FILTERS = {
  All: () => true,
  Blocked: ({ outcome }) => outcome === 'blocked',
  Passed: ({ outcome }) => outcome === 'forwarded' || outcome === 'tunnelled',
  Redirected: ({ outcome }) => outcome === 'redirected',
  Failed: ({ outcome }) => outcome === 'failed',
} satisfies Record<string, (request: LoggedRequest) => boolean>;
type Filter = keyof typeof FILTERS;

function matchesSearch({ url, page, client, method, type, outcome, failure, rule }: LoggedRequest, words: string[]) {
  const place = rule && `${rule.file}:${rule.line} ${rule.pattern}`;
  const text = [url, page, client, method, type, outcome, failure, place].join(' ').toLowerCase();
  return words.every((word) => text.includes(word));
}

export function RequestsView({ feed, query }: { feed: RequestFeed; query: URLSearchParams }) {
  const { show } = useRuleActions();
  const [search, setSearch] = useState(query.get('search') ?? '');
  const [client, setClient] = useState(query.get('client') ?? '');
  const [filter, setFilter] = useState<Filter>('All');
  const [live, setLive] = useState(true);
  const [limit, setLimit] = useState(ROWS_AT_A_TIME);
  const [held, hold] = useHold();
  const shown = useRef(feed.log);
  if ((live && !held) || shown.current?.epoch !== feed.log?.epoch) shown.current = feed.log;
  if (feed.log === undefined) return null;

  const { enabled, capacity, refusals } = feed.log;
  const all = shown.current?.requests ?? [];
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const found = all.filter((each) => (client === '' || each.client === client) && matchesSearch(each, words));
  const rows = found.filter(FILTERS[filter]);
  const clients = [...new Set([client, ...all.map((each) => each.client)])].filter(Boolean).sort();
  const choices = (Object.keys(FILTERS) as Filter[]).map((name) => {
    const text = (
      <>
        {name} <small>{formatCount(found.filter(FILTERS[name]).length)}</small>
      </>
    );
    return [name, text] as const;
  });
  const reset = (on: boolean): Promise<void> =>
    call('resetLog', { enabled: on }).then(feed.refresh, (error) => show({ text: messageOf(error), isError: true }));

  return (
    <>
      <div class="view-head">
        <h1>Requests</h1>
        <div class="tools">
          <Switch label="Live" on={live} onChange={setLive} />
          {capacity > 0 && <Switch label="Keep a log" on={enabled} onChange={reset} />}
          <ActionButton text="Clear" label="Clear the log" run={() => reset(enabled)} />
        </div>
      </div>
      {refusals.length > 0 && <Refusals refusals={refusals} />}
      <section class="card flush" aria-label="Request log">
        <div class="toolbar">
          <input
            type="search"
            aria-label="Search requests"
            placeholder="Search"
            value={search}
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
          <select aria-label="Client" value={client} onChange={(event) => setClient(event.currentTarget.value)}>
            <option value="">All clients</option>
            {clients.map((address) => (
              <option key={address}>{address}</option>
            ))}
          </select>
          <Choices label="Outcome" choices={choices} value={filter} onChange={setFilter} />
        </div>
        {rows.length === 0 ? (
          <p class="empty">{whyEmpty(capacity, enabled, all.length)}</p>
        ) : (
          <table class="requests" onPointerMove={hold} onPointerDown={hold}>
            <thead>
              <tr>
                {['Time', 'Client', 'Outcome', 'URL and page', 'Rule', 'Action'].map((name) => (
                  <th key={name}>{name}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.slice(0, limit).map((request) => (
                <RequestRow key={request.id} request={request} />
              ))}
            </tbody>
          </table>
        )}
        {rows.length > limit && (
          <p class="more">
            <button type="button" onClick={() => setLimit(limit + ROWS_AT_A_TIME)}>
              Show more ({formatCount(rows.length - limit)} left)
            </button>
          </p>
        )}
      </section>
      {enabled && <p class="footnote">The log holds the latest {counted(capacity, 'request')}, in memory only.</p>}
    </>
  );
}

function useHold(): [held: boolean, hold: () => void] {
  const [held, setHeld] = useState(false);
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  const hold = (): void => {
    setHeld(true);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => setHeld(false), HOLD_MS);
  };
  return [held, hold];
}

function whyEmpty(capacity: number, enabled: boolean, logged: number): string {
  if (capacity === 0) return 'The log is off, since Privet was started with --request-log 0.';
  if (!enabled) return 'The log is off. Nothing is remembered of who asks for what.';
  return logged > 0 ? 'No request matches.' : 'No requests yet. They appear here as soon as a browser uses the proxy.';
}

function Refusals({ refusals }: { refusals: readonly CertificateRefusal[] }) {
  const { add } = useRuleActions();
  const exempt = (host: string): Promise<void> => {
    const url = `${host.includes(':') ? `[${host}]` : host}:443`;
    return add(`exempt ${host}`, { kind: 'exempt', request: { method: 'CONNECT', url } });
  };
  return (
    <Card title="Clients refuse the certificate for these hosts">
      <p class="note">
        Either the device does not trust the proxy's certificate yet, which it gets at http://p.p/, or an app pins its
        own. An exempted host is no longer inspected.
      </p>
      <ul class="entries refusals">
        {refusals.map(({ host, clients, count }) => (
          <li key={host}>
            <div>
              <b>{host}</b>
              <div class="note">
                {counted(count, 'time')}, by {clients.join(', ')}
              </div>
            </div>
            <ActionButton text="Exempt" label={`Exempt ${host}`} run={() => exempt(host)} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
