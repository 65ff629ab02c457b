import { MAX_HOST_LENGTH } from '../../runtime/engine/lists/domain-set.ts';
import type { RequestRecord } from '../../runtime/message/request-record.ts';
import { isBuiltInHost } from '../../runtime/pipeline/pages/router.ts';
import type { CertificateRefusal, Overview, Ranked, TrafficBucket } from './api-types.ts';
import { hostOf, targetOf } from './quick-rules.ts';
import { TopCounter } from './top-counter.ts';

/** Requests are counted in slots of this length, for one day. */
const SLOT_SECONDS = 10;
const SLOTS_KEPT = (24 * 3600) / SLOT_SECONDS;
const MAX_COUNTED_NAMES = 2000;
const MAX_REFUSALS = 100;
const MAX_CLIENTS_PER_REFUSAL = 5;
const TOP_LENGTH = 8;

/** Counts that reveal no client or URL, and so are kept even without the request log. */
export class TrafficTotals {
  requests = 0;
  blocked = 0;
  /** How many requests each file has blocked or redirected, by its name. */
  readonly hits = new Map<string, number>();
  private readonly slots = new Map<number, { requests: number; blocked: number }>();

  add({ outcome, rule }: RequestRecord, now: number): void {
    const slot = Math.floor(now / 1000 / SLOT_SECONDS);
    let counts = this.slots.get(slot);
    if (counts === undefined) {
      counts = { requests: 0, blocked: 0 };
      this.slots.set(slot, counts);
      if (this.slots.size > SLOTS_KEPT) this.slots.delete(this.slots.keys().next().value ?? 0);
    }
    const blocked = Number(outcome === 'blocked');
    for (const sum of [this, counts]) {
      sum.requests++;
      sum.blocked += blocked;
    }
    if (rule) this.hits.set(rule.file, (this.hits.get(rule.file) ?? 0) + 1);
  }

  /** The latest `length` periods of `seconds` each, oldest first. */
  buckets(length: number, seconds: number, now: number): TrafficBucket[] {
    const first = Math.floor(now / 1000 / seconds) - length + 1;
    const buckets = Array.from({ length }, (_, index) => ({
      time: (first + index) * seconds * 1000,
      requests: 0,
      blocked: 0,
    }));
    for (const [slot, { requests, blocked }] of this.slots) {
      const bucket = buckets[Math.floor((slot * SLOT_SECONDS) / seconds) - first];
      if (bucket === undefined) continue;
      bucket.requests += requests;
      bucket.blocked += blocked;
    }
    return buckets;
  }
}

/** Counts by host, client and rule. They reveal people's browsing, so they go when the request log is cleared. */
export class TrafficDetails {
  private readonly hosts = new TopCounter(MAX_COUNTED_NAMES);
  private readonly blockedHosts = new TopCounter(MAX_COUNTED_NAMES);
  private readonly clients = new TopCounter(MAX_COUNTED_NAMES);
  private readonly rules = new TopCounter(MAX_COUNTED_NAMES);
  private readonly refused = new Map<string, CertificateRefusal>();

  add(record: RequestRecord): void {
    const { client, outcome, rule, failure } = record;
    const target = targetOf(record);
    const host = target && hostOf(target).slice(0, MAX_HOST_LENGTH);
    this.clients.add(client);
    if (rule) this.rules.add(JSON.stringify([rule.pattern, rule.file, rule.line]));
    if (host === undefined || isBuiltInHost(host)) return;
    (outcome === 'blocked' ? this.blockedHosts : this.hosts).add(host);
    if (failure === 'certificate-refused') this.addRefusal(host, client);
  }

  top(): Overview['top'] {
    const ranked = (counter: TopCounter): Ranked[] => counter.top(TOP_LENGTH).map(([name, count]) => ({ name, count }));
    const rules = this.rules.top(TOP_LENGTH).map(([key, count]) => {
      const [name, file, line] = JSON.parse(key);
      return { name, file, line, count };
    });
    return { hosts: ranked(this.hosts), blockedHosts: ranked(this.blockedHosts), clients: ranked(this.clients), rules };
  }

  /** Newest first. */
  refusals(): CertificateRefusal[] {
    return [...this.refused.values()].reverse();
  }

  private addRefusal(host: string, client: string): void {
    const { clients = [], count = 0 } = this.refused.get(host) ?? {};
    const all = [...new Set([...clients, client])].slice(-MAX_CLIENTS_PER_REFUSAL);
    this.refused.set(host, { host, clients: all, count: count + 1 });
    if (this.refused.size > MAX_REFUSALS) this.refused.delete(this.refused.keys().next().value ?? '');
  }
}
