// The JSON that the console's server and its pages exchange. It is private to the console.
import type { RequestRecord } from '../../runtime/message/request-record.ts';

export type LoggedRequest = RequestRecord & { readonly id: number };

export interface RequestsUpdate {
  /** Changes when the proxy restarts or the log is cleared, which voids all earlier records. */
  readonly epoch: string;
  /** Newest first. */
  readonly requests: readonly LoggedRequest[];
  readonly latest: number;
  readonly capacity: number;
  readonly enabled: boolean;
  readonly refusals: readonly CertificateRefusal[];
  readonly reloadError: string | null;
}

/** A host for which clients refused the proxy's certificate. */
export interface CertificateRefusal {
  readonly host: string;
  readonly clients: readonly string[];
  readonly count: number;
}

export type QuickRuleKind = 'allow' | 'block' | 'pause' | 'exempt';

/** A rule that one click writes. */
export interface QuickRule {
  readonly kind: QuickRuleKind;
  readonly pattern: string;
}

/** The fields of a request that a rule is made from. */
export type RequestSummary = Pick<RequestRecord, 'url' | 'method' | 'page' | 'type' | 'rule'>;

export interface QuickRuleOrder {
  readonly kind: QuickRuleKind;
  readonly request: RequestSummary;
  readonly wholeHost?: boolean;
}

export interface WrittenRule extends QuickRule {
  readonly file: string;
  readonly line: number;
  readonly date: string;
}

export interface TrafficBucket {
  /** Its start, in milliseconds since 1970. */
  readonly time: number;
  readonly requests: number;
  readonly blocked: number;
}

export interface Ranked {
  readonly name: string;
  readonly count: number;
  /** For a rule, its file and line. */
  readonly file?: string;
  readonly line?: number;
}

export interface ListSummary {
  /** For a subscribed list, its URL. */
  readonly name: string;
  readonly rules: number;
  readonly bytes: number;
  readonly hits: number;
  /** In milliseconds since 1970. */
  readonly updatedAt?: number;
  readonly error?: string;
}

export interface Overview {
  readonly startedAt: number;
  readonly loadedAt: number | undefined;
  readonly listening: readonly string[];
  readonly reloadError: string | null;
  readonly requests: number;
  readonly blocked: number;
  readonly rules: number;
  readonly logEnabled: boolean;
  readonly lastMinutes: readonly TrafficBucket[];
  readonly lastHour: readonly TrafficBucket[];
  readonly lastDay: readonly TrafficBucket[];
  readonly top: Readonly<Record<'hosts' | 'blockedHosts' | 'clients' | 'rules', readonly Ranked[]>>;
  readonly lists: readonly ListSummary[];
  readonly written: readonly WrittenRule[];
}

export interface FileEntry {
  /** The absolute path, which identifies the file in requests. */
  readonly path: string;
  /** What rules and the config call it. */
  readonly name: string;
  readonly kind: 'config' | 'actions' | 'filters' | 'trust' | 'list';
  /** A subscribed list, which the next update would overwrite. */
  readonly readOnly: boolean;
  /** The file that one-click rules go into. */
  readonly own: boolean;
}

export interface Draft {
  readonly path: string;
  /** With `\n` for every line end. */
  readonly text: string;
}

export interface FileContent extends Draft {
  /** The SHA-256 of the bytes on disk. A save names the version that it replaces. */
  readonly version: string;
}

export interface PreviewDecision {
  /** The block's reason. Absent if the request is not blocked. */
  readonly block?: string;
  /** It is the decision on the CONNECT, since the URL is https and its host is not inspected. */
  readonly tunnel: boolean;
  readonly actions: readonly string[];
  readonly matches: readonly { file: string; line: number; pattern: string; actions: readonly string[] }[];
}

export interface Preview {
  readonly saved: PreviewDecision;
  readonly draft: PreviewDecision;
}
