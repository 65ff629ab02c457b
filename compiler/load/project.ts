import type { Diagnostic } from '../../grammar/source/diagnostic.ts';
import type { FileReader } from './file-reader.ts';
import type { ParseCache } from './parse-cache.ts';
import type { FileKind, ParsedInput } from './parse-input.ts';

export interface FileOrigin {
  /** Where it was read. */
  readonly path: string;
  /** What the bundle calls it, which says nothing of this machine's folders. */
  readonly name: string;
  /** Set for a list that `allowlist` names, and for the lists that it includes. */
  readonly allows?: true;
  /** Set for the copy of a subscribed list, or of a list that it includes. It has no password and no query. */
  readonly url?: string;
  /** For a list that `!#include` brought in, the list that the config or the command line names. */
  readonly includedBy?: FileOfKind<'list'>;
}

export type ProjectFile = ParsedInput & FileOrigin;
export type FileOfKind<Kind extends FileKind> = Extract<ParsedInput, { kind: Kind }> & FileOrigin;

/** Everything that one compile reads. */
export interface Project {
  /** In the order in which they apply. A config comes before the files that it names, and a list before its includes. */
  readonly files: readonly ProjectFile[];
  /** Every file and folder that was read or tried, for those who watch them. */
  readonly paths: readonly string[];
  readonly subscriptions: readonly Subscription[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A `blocklist` or `allowlist` line with a URL. */
export interface Subscription {
  /** In full, so it may hold a password. */
  readonly url: string;
  /** The `name` and `url` of its file in the project. */
  readonly name: string;
  /** The path of the config. The lock file and the copies are in its folder. */
  readonly config: string;
  /** Whether its copies are all there, and match the lock file. */
  readonly available: boolean;
}

export interface ProjectOptions {
  /** Overrides every `confdir` line. */
  readonly confdir?: string;
  /** The default is the disk, unless every input comes with its content: then nothing else is read. */
  readonly reader?: FileReader;
  readonly cache?: ParseCache;
  /**
   * Which of a config's lists are loaded. With `all`, the default, a subscription that is not available is an error;
   * with `available` it is left out with a warning.
   */
  readonly lists?: 'all' | 'available' | 'none';
}
