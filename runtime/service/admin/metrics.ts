import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { RequestOutcome, RequestRecord } from '../../message/request-record.ts';
import type { DeviceObserver } from '../hosting/proxy-host.ts';
import type { DeviceStatus } from '../status.ts';

const BUCKET_SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** The Prometheus metrics of a device. Their names are public. */
export class Metrics implements DeviceObserver {
  readonly registry = new Registry();
  /** Plain numbers until a scrape, which is cheaper than a labelled counter on every request. */
  private readonly requests: Record<RequestOutcome, number> = {
    forwarded: 0,
    tunnelled: 0,
    blocked: 0,
    redirected: 0,
    local: 0,
    failed: 0,
  };
  private readonly latency = new Histogram({
    ...this.named('privet_request_duration_seconds', "From a request's head to the end of its response."),
    buckets: BUCKET_SECONDS,
  });
  private readonly filterTime = new Histogram({
    ...this.named('privet_filter_duration_seconds', 'Time spent on the filters of one body.'),
    buckets: BUCKET_SECONDS,
  });
  private readonly budgets = new Counter(
    this.named('privet_regex_budgets_spent_total', 'Regexes stopped by their budget.'),
  );

  constructor(status: () => DeviceStatus) {
    const seconds = (time: Date | null): number => (time?.getTime() ?? 0) / 1000;
    this.countBy('outcome', 'privet_requests_total', 'Requests, by outcome.', () => this.requests);
    this.countBy('result', 'privet_updates_total', 'Update checks, by result.', () => status().updates);
    this.gauge(
      'privet_bundle_serial',
      'The serial of the rules in force; -1 without any.',
      () => status().serial ?? -1,
    );
    this.gauge('privet_last_poll_timestamp_seconds', 'When the last update check ended.', () =>
      seconds(status().lastPoll),
    );
    this.gauge('process_start_time_seconds', 'When the process started.', () => seconds(status().startedAt));
    this.gauge('process_resident_memory_bytes', 'Memory of the process, without its workers.', process.memoryUsage.rss);
  }

  requestEnded({ outcome, seconds, filterSeconds }: RequestRecord): void {
    this.requests[outcome]++;
    this.latency.observe(seconds);
    if (filterSeconds !== undefined) this.filterTime.observe(filterSeconds);
  }

  budgetSpent(): void {
    this.budgets.inc();
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name, help, registers: [this.registry] };
  }

  private countBy(label: string, name: string, help: string, read: () => Readonly<Record<string, number>>): void {
    new Counter({
      ...this.named(name, help),
      labelNames: [label],
      collect() {
        this.reset();
        for (const [value, count] of Object.entries(read())) this.inc({ [label]: value }, count);
      },
    });
  }

  private gauge(name: string, help: string, read: () => number): void {
    new Gauge({
      ...this.named(name, help),
      collect() {
        this.set(read());
      },
    });
  }
}
