import type { Diagnostic } from '../../grammar/source/diagnostic.ts';
import type { Ruleset } from '../../runtime/engine/ruleset.ts';
import type { TextInput } from '../load/file-reader.ts';
import type { FileKind } from '../load/parse-input.ts';
import type { ListRefresher } from '../update/list-refresher.ts';

/** A file that a compile has read. */
export interface CompiledFile {
  /** Absolute. */
  readonly path: string;
  readonly name: string;
  readonly kind: FileKind;
  readonly bytes: number;
  readonly rules: number;
  /** It is the downloaded copy of a list. */
  readonly subscribed: boolean;
}

/** The result of a compile in which some text stood in for a file. */
export interface Trial {
  readonly files: readonly CompiledFile[];
  readonly errors: readonly Diagnostic[];
  /** Absent after an error. */
  readonly ruleset: Ruleset | undefined;
  /** Call this once the text is on disk. The next reload then uses this result, and need not compile again. */
  adopt(): void;
}

/** What the console needs from `privet run`. */
export interface RunningRules {
  readonly request: { readonly inputs: readonly string[]; readonly confdir: string | undefined };
  readonly lists: Pick<ListRefresher, 'status' | 'updateNow'>;
  /** The rules in force. */
  ruleset(): Ruleset;
  /** The files of the rules in force and, after a failed reload, those that it read. */
  files(): readonly CompiledFile[];
  compileWith(text: TextInput): Promise<Trial>;
}
