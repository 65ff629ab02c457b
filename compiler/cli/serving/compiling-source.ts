import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import { withErrorContext } from '../../../runtime/base/error-context.ts';
import type { Ruleset } from '../../../runtime/engine/ruleset.ts';
import type { CheckResult, LoadedBundle, RuleSource } from '../../../runtime/service/rule-source.ts';
import { sameBytes, verifiedRules } from '../../../runtime/service/sources/bundle-file.ts';
import { FileWatcher, isTransientError } from '../../../runtime/service/sources/file-watcher.ts';
import { OnDemandThread } from '../../console/on-demand-thread.ts';
import type { CompiledFile, RunningRules, Trial } from '../../console/running-rules.ts';
import type { TextInput } from '../../load/file-reader.ts';
import { counted } from '../../tools/report/terminal.ts';
import type { ListRefresher } from '../../update/list-refresher.ts';
import type { Compiled, CompileRequest } from './compile-thread.ts';

/** Long enough for a session of edits, each of which then reuses the files that it has not changed. */
const COMPILER_IDLE_MS = 300_000;
/** During such a session the files are looked at this often, since a save then takes less time than the usual pause. */
const EDITING_PAUSE_MS = 25;
// The build writes this file beside every chunk.
const thread = new OnDemandThread<CompileRequest, Compiled>(
  new URL('compile-thread.js', import.meta.url),
  COMPILER_IDLE_MS,
);

export function compileOnThread(request: CompileRequest): Promise<Compiled> {
  return withErrorContext('cannot compile', () => thread.ask(request));
}

export const inOneLine = ({ file, line, column, message }: Diagnostic): string =>
  `${file}:${line}:${column}: ${message}`;

const errorsOf = ({ diagnostics }: Compiled): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === 'error');

/** A compile that has begun. */
interface Reading {
  readonly compiled: Promise<Compiled>;
  readonly watch: (files: Iterable<string>) => void;
}

/** Rules that are compiled from their files, and again whenever one of those changes. */
export class CompilingSource implements RuleSource, RunningRules {
  readonly name: string;
  private readonly watcher = new FileWatcher();
  private paths: readonly string[];
  private active: { rules: LoadedBundle; files: readonly CompiledFile[] } | undefined;
  /** The files that the latest compile read, even if it failed. */
  private latestFiles: readonly CompiledFile[] = [];
  private adopted: Compiled | undefined;
  /** Begun at the last check, on files that had yet to settle. It counts only if the next check finds them unchanged. */
  private early: Reading | undefined;
  private isCompilingEarly = false;
  private shownDiagnostics = '';

  constructor(
    readonly request: CompileRequest,
    private readonly show: (diagnostics: readonly Diagnostic[]) => void,
    readonly lists: ListRefresher,
  ) {
    this.name = request.inputs.join(' ');
    this.paths = request.inputs;
  }

  /** That of the rules in force. */
  get trustFile(): string | undefined {
    return this.active?.files.findLast(({ kind }) => kind === 'trust')?.path;
  }

  first(): Promise<LoadedBundle> {
    return this.compile();
  }

  async next(forced: boolean): Promise<CheckResult> {
    const { adopted, active, early } = this;
    this.early = undefined;
    if (!forced && !this.watcher.hasChanged()) {
      if (this.watcher.isSettling) this.compileEarly();
      return 'untouched';
    }
    this.adopted = undefined;
    // The watcher will still notice the saved file, and that compile picks up any other change made meanwhile.
    const rules = adopted ? this.activate(adopted) : await this.compile(forced ? undefined : early);
    return sameBytes(active?.rules, rules.bytes) && active?.rules.caPassword === rules.caPassword ? 'current' : rules;
  }

  pause(): number {
    return thread.isRunning && !this.watcher.isSettling ? EDITING_PAUSE_MS : this.watcher.pause();
  }

  ruleset(): Ruleset {
    if (this.active === undefined) throw new Error('no rules have been compiled yet');
    return this.active.rules.ruleset;
  }

  files(): CompiledFile[] {
    const all = [...(this.active?.files ?? []), ...this.latestFiles];
    return all.filter((file, index) => index === all.findIndex(({ path }) => path === file.path));
  }

  async compileWith(text: TextInput): Promise<Trial> {
    const compiled = await compileOnThread({ ...this.request, texts: [text] });
    return {
      files: compiled.files,
      errors: errorsOf(compiled),
      ruleset: compiled.bundle && verifiedRules(compiled.bundle, []).ruleset,
      adopt: () => {
        this.adopted = compiled;
      },
    };
  }

  private read(): Reading {
    const watch = this.watcher.beginReading();
    return { watch, compiled: compileOnThread(this.request) };
  }

  /** One at a time, so that a file that keeps changing does not queue them up. */
  private compileEarly(): void {
    if (this.isCompilingEarly) return;
    this.isCompilingEarly = true;
    this.early = this.read();
    const finish = (): void => {
      this.isCompilingEarly = false;
    };
    this.early.compiled.then(finish, finish);
  }

  private async compile(reading = this.read()): Promise<LoadedBundle> {
    const { watch } = reading;
    try {
      let compiled = await reading.compiled;
      // Only the start waits for the network. Later, a list that arrives is a changed file like any other.
      if (this.active === undefined && compiled.bundle) {
        this.lists.follow(compiled.subscriptions);
        if (await this.lists.fetchMissing()) compiled = await compileOnThread(this.request);
      }
      const rules = this.activate(compiled);
      watch(this.paths);
      return rules;
    } catch (error) {
      if (!isTransientError(causeOf(error))) watch(this.paths);
      throw error;
    }
  }

  /** Reports the result of a compile, and makes it the active one unless it failed. */
  private activate(compiled: Compiled): LoadedBundle {
    const { bundle, diagnostics, paths, files, subscriptions, caPassword } = compiled;
    this.paths = paths;
    this.latestFiles = files;
    // The same warnings after every save would bury the new ones.
    const lines = diagnostics.map(inOneLine).join('\n');
    if (lines !== this.shownDiagnostics) this.show(diagnostics);
    this.shownDiagnostics = lines;
    if (bundle === undefined) {
      const [first, ...others] = errorsOf(compiled);
      throw new Error(inOneLine(first) + (others.length > 0 ? ` (and ${counted(others.length, 'more error')})` : ''));
    }
    this.lists.follow(subscriptions);
    const before = this.active?.rules;
    // An equal bundle is not installed, so the one that the proxy holds must stay the only copy.
    const rules = { ...(before && sameBytes(before, bundle) ? before : verifiedRules(bundle, [])), caPassword };
    this.active = { rules, files };
    return rules;
  }
}
