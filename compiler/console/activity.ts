import { randomUUID } from 'node:crypto';
import type { RequestRecord } from '../../runtime/message/request-record.ts';
import type { RequestLog } from '../../runtime/service/admin/request-log.ts';
import type { LoggedRequest } from './api-types.ts';
import { TrafficDetails, TrafficTotals } from './traffic.ts';

/** All that the console remembers of the traffic. */
export class Activity {
  readonly totals = new TrafficTotals();
  details = new TrafficDetails();
  epoch = randomUUID();
  private readonly ownRequest: RegExp;

  constructor(
    readonly log: RequestLog,
    adminPort: number,
  ) {
    this.ownRequest = new RegExp(`^http://[^/]+:${adminPort}/(?:api/|.*[?&]token=)`);
  }

  add(record: RequestRecord): void {
    // A browser may reach the console through the proxy. Its polling would flood the log, and its link holds the token.
    if (this.ownRequest.test(record.url)) return;
    this.totals.add(record, Date.now());
    if (!this.log.enabled) return;
    this.log.add(record);
    this.details.add(record);
  }

  /** The records that came after the one with this id, newest first. */
  since(id: number): LoggedRequest[] {
    return this.log.newestFirst(id).map((record, age) => ({ ...record, id: this.log.latest - age }));
  }

  /** Clears the request log and the rankings, and switches logging on or off. */
  reset(enabled: boolean): void {
    this.log.clear();
    this.log.enabled = enabled && this.log.capacity > 0;
    this.details = new TrafficDetails();
    this.epoch = randomUUID();
  }
}
