import type { RequestRecord } from '../../message/request-record.ts';

/** URLs are truncated to this many characters, so that the number of records also bounds the memory. */
const MAX_URL_LENGTH = 2048;

/** The latest requests, in a ring buffer. It is never written to disk. */
export class RequestLog {
  private records: RequestRecord[] = [];
  /** How many records were ever added. The newest record has this number. */
  latest = 0;
  /** The number of the record before the oldest that `records` may hold. */
  private clearedAt = 0;
  enabled: boolean;

  constructor(readonly capacity: number) {
    this.enabled = capacity > 0;
  }

  add(record: RequestRecord): void {
    if (!this.enabled) return;
    const { url, page } = record;
    const kept = { ...record, url: shortened(url), ...(page !== undefined && { page: shortened(page) }) };
    this.records[(this.latest++ - this.clearedAt) % this.capacity] = kept;
  }

  /** The records whose number is above `after`, newest first. */
  newestFirst(after = 0): RequestRecord[] {
    const length = Math.max(0, Math.min(this.records.length, this.latest - after));
    const newest = this.latest - this.clearedAt - 1;
    return Array.from({ length }, (_, age) => this.records[(newest - age) % this.capacity]);
  }

  clear(): void {
    this.records = [];
    this.clearedAt = this.latest;
  }
}

/** Copies the text, since a substring would keep the whole of its request's head in memory. */
function shortened(url: string): string {
  return Buffer.from(url.length > MAX_URL_LENGTH ? `${url.slice(0, MAX_URL_LENGTH)}…` : url).toString();
}
