import { useEffect, useState } from 'preact/hooks';
import type { ListSummary, Overview, Ranked, WrittenRule } from '../api-types.ts';
import { QUICK_RULES } from '../quick-rules.ts';
import { call, messageOf } from './client.ts';
import { formatAge, formatBytes, formatCount } from './format.ts';
import { linkTo, usePolling } from './hooks.ts';
import { Card, Choices, Place } from './parts.tsx';
import { ActionButton, useRuleActions } from './rule-actions.tsx';
import { TrafficChart } from './traffic-chart.tsx';

const POLL_MS = 3000;
const PERIODS = [
  ['lastMinutes', '10 minutes'],
  ['lastHour', 'Hour'],
  ['lastDay', 'Day'],
] as const;
type Period = (typeof PERIODS)[number][0];

/** The shortest period that reaches back to the start. */
const periodFor = (overview: Overview): Period =>
  PERIODS.find(([period]) => overview[period][0].time <= overview.startedAt)?.[0] ?? 'lastDay';

export function OverviewView() {
  const { changes, show } = useRuleActions();
  const [overview, setOverview] = useState<Overview | undefined>(undefined);
  const [chosenPeriod, setPeriod] = useState<Period | undefined>(undefined);
  // The request feed already tells the user when the proxy does not answer.
  const load = (): Promise<void> => call('overview').then(setOverview, () => undefined);
  usePolling(load, POLL_MS);
  useEffect(() => void (changes > 0 && load()), [changes]);
  if (overview === undefined) return null;

  const { requests, blocked, rules, startedAt, loadedAt, listening, top, lists, written, logEnabled } = overview;
  const period = chosenPeriod ?? periodFor(overview);
  const none = logEnabled ? 'Nothing yet.' : 'The request log is off.';
  const bySearch = ({ name }: Ranked): string => linkTo('requests', { search: name });
  const byClient = ({ name }: Ranked): string => linkTo('requests', { client: name });
  async function updateLists(): Promise<void> {
    show({ text: 'Updating the lists…' });
    try {
      const updated = await call('updateLists');
      const failed = updated.lists.find(({ error }) => error !== undefined);
      setOverview(updated);
      show(failed ? { text: `${failed.name}: ${failed.error}`, isError: true } : { text: 'The lists are up to date.' });
    } catch (error) {
      show({ text: messageOf(error), isError: true });
    }
  }

  return (
    <>
      <div class="view-head">
        <h1>Overview</h1>
        <p class="note">
          Listening on {listening.join(' and ')}, started {formatAge(startedAt)}
        </p>
      </div>
      <dl class="figures">
        <Figure name="Requests" value={formatCount(requests)} />
        <Figure name="Blocked" value={formatCount(blocked)} />
        <Figure name="Block rate" value={`${requests === 0 ? 0 : ((100 * blocked) / requests).toFixed(1)}%`} />
        <Figure name={`Rules, loaded ${formatAge(loadedAt ?? startedAt)}`} value={formatCount(rules)} />
      </dl>
      <Card
        title="Requests over time"
        tools={<Choices label="Period" choices={PERIODS} value={period} onChange={setPeriod} />}
      >
        <TrafficChart buckets={overview[period]} />
      </Card>
      <div class="pairs">
        <Ranking title="Top blocked hosts" entries={top.blockedHosts} none={none} link={bySearch} tone="blocked" />
        <Ranking title="Top rules" entries={top.rules} none={none} link={bySearch} tone="blocked" />
        <Ranking title="Top other hosts" entries={top.hosts} none={none} link={bySearch} tone="passed" />
        <Ranking title="Top clients" entries={top.clients} none={none} link={byClient} tone="passed" />
      </div>
      <Card title="Lists and actions files" tools={<ActionButton text="Update now" run={updateLists} />}>
        <Lists lists={lists} />
      </Card>
      <Card title="Rules made in the console">
        <WrittenRules rules={written} />
      </Card>
    </>
  );
}

function Figure({ name, value }: { name: string; value: string }) {
  return (
    <div class="card">
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  );
}

interface RankingProps {
  readonly title: string;
  readonly entries: readonly Ranked[];
  readonly none: string;
  readonly tone: 'blocked' | 'passed';
  link(entry: Ranked): string;
}

function Ranking({ title, entries, none, tone, link }: RankingProps) {
  return (
    <Card title={title}>
      {entries.length === 0 && <p class="note">{none}</p>}
      <ol class={`ranking ${tone}`}>
        {entries.map((entry) => {
          const { name, count, file, line = 0 } = entry;
          return (
            <li key={`${name} ${file} ${line}`} style={{ '--share': `${(100 * count) / entries[0].count}%` }}>
              <a href={link(entry)}>{name}</a>
              {file !== undefined && <Place file={file} line={line} />}
              <span>{formatCount(count)}</span>
            </li>
          );
        })}
      </ol>
    </Card>
  );
}

function Lists({ lists }: { lists: readonly ListSummary[] }) {
  if (lists.length === 0) return <p class="note">The config names none.</p>;
  return (
    <table class="lists">
      <thead>
        <tr>
          {['File', 'Updated', 'Rules', 'Size', 'Hits'].map((name) => (
            <th key={name}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {lists.map(({ name, error, updatedAt, rules, bytes, hits }) => (
          <tr key={name}>
            <td>
              {updatedAt === undefined ? name : <a href={linkTo('editor', { file: name })}>{name}</a>}
              {error !== undefined && <div class="note error">The last update failed: {error}</div>}
            </td>
            <td data-name="Updated">{updatedAt === undefined ? 'never' : formatAge(updatedAt)}</td>
            <td data-name="Rules">{formatCount(rules)}</td>
            <td data-name="Size">{formatBytes(bytes)}</td>
            <td data-name="Hits">{formatCount(hits)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function WrittenRules({ rules }: { rules: readonly WrittenRule[] }) {
  const { undo } = useRuleActions();
  if (rules.length === 0) return <p class="note">What you allow, block or pause is listed here, and can be undone.</p>;
  return (
    <ul class="entries">
      {rules.map((rule) => (
        <li key={`${rule.kind} ${rule.pattern}`}>
          <div>
            <code>{rule.pattern}</code>
            <div class="note">
              {QUICK_RULES[rule.kind].verb} on {rule.date} · <Place {...rule} />
            </div>
          </div>
          <ActionButton text="Undo" label={`Undo ${rule.pattern}`} run={() => undo(rule)} />
        </li>
      ))}
    </ul>
  );
}
