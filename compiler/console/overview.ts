import { stat } from 'node:fs/promises';
import type { DeviceStatus } from '../../runtime/service/status.ts';
import type { Activity } from './activity.ts';
import type { ListSummary, Overview, WrittenRule } from './api-types.ts';
import type { RunningRules } from './running-rules.ts';

export async function overviewOf(
  status: DeviceStatus,
  rules: RunningRules,
  { totals, details, log }: Activity,
  written: readonly WrittenRule[],
): Promise<Overview> {
  const now = Date.now();
  return {
    startedAt: status.startedAt.getTime(),
    loadedAt: status.loadedAt?.getTime(),
    listening: status.listening,
    reloadError: status.lastError,
    requests: totals.requests,
    blocked: totals.blocked,
    rules: rules.files().reduce((sum, file) => sum + file.rules, 0),
    logEnabled: log.enabled,
    lastMinutes: totals.buckets(60, 10, now),
    lastHour: totals.buckets(60, 60, now),
    lastDay: totals.buckets(48, 1800, now),
    top: details.top(),
    lists: await listsOf(rules, totals.hits),
    written,
  };
}

async function listsOf(rules: RunningRules, hits: ReadonlyMap<string, number>): Promise<ListSummary[]> {
  const subscriptions = await rules.lists.status();
  const files = rules.files().filter(({ kind }) => kind === 'list' || kind === 'actions');
  const loaded = files.map(async ({ path, name, bytes, rules }) => {
    const { checkedAt, error } = subscriptions.find((list) => list.name === name) ?? {};
    const updatedAt = checkedAt ?? (await stat(path).catch(() => undefined))?.mtimeMs;
    return { name, bytes, rules, hits: hits.get(name) ?? 0, updatedAt, error };
  });
  const missing = subscriptions
    .filter(({ name }) => !files.some((file) => file.name === name))
    .map(({ name, error }) => ({ name, error, bytes: 0, rules: 0, hits: 0 }));
  return [...missing, ...(await Promise.all(loaded))];
}
