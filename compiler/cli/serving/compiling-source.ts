import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import { explaining } from '../../../runtime/service/failure.ts';
import type { Finding, RuleSource, Rules } from '../../../runtime/service/rule-source.ts';
import { sameBytes, verifiedRules } from '../../../runtime/service/sources/bundle-file.ts';
import { FileWatcher, isPassingFault } from '../../../runtime/service/sources/file-watcher.ts';
import { counted } from '../../tools/report/terminal.ts';
import type { Compiled, CompileRequest } from './compile-thread.ts';

export function compileOnThread(request: CompileRequest): Promise<Compiled> {
  return explaining('cannot compile', async () => {
    // The build writes this file beside every chunk.
    const thread = new Worker(new URL('compile-thread.js', import.meta.url), { workerData: request });
    const [compiled] = await once(thread, 'message');
    return compiled;
  });
}

export const inOneLine = ({ file, line, column, message }: Diagnostic): string =>
  `${file}:${line}:${column}: ${message}`;

/** Rules that are compiled from their files, and again whenever one of those changes. */
export class CompilingSource implements RuleSource {
  readonly name: string;
  /** That of the rules in force. */
  trustFile: string | undefined;
  readonly #watcher = new FileWatcher();
  #paths: readonly string[];
  #held: Rules | undefined;
  #shown = '';

  constructor(
    private readonly request: CompileRequest,
    private readonly show: (diagnostics: readonly Diagnostic[]) => void,
  ) {
    this.name = request.inputs.join(' ');
    this.#paths = request.inputs;
  }

  async first(): Promise<Rules> {
    this.#held = await this.compile();
    return this.#held;
  }

  async next(forced: boolean): Promise<Finding> {
    if (!forced && !this.#watcher.hasChanged()) return 'untouched';
    const before = this.#held;
    const rules = await this.first();
    return sameBytes(before, rules.bytes) && before?.caPassword === rules.caPassword ? 'current' : rules;
  }

  pause(): number {
    return this.#watcher.pause();
  }

  private async compile(): Promise<Rules> {
    const watch = this.#watcher.beginReading();
    try {
      const rules = this.take(await compileOnThread(this.request));
      watch(this.#paths);
      return rules;
    } catch (error) {
      if (!isPassingFault(causeOf(error))) watch(this.#paths);
      throw error;
    }
  }

  private take({ bundle, diagnostics, paths, trustFile, caPassword }: Compiled): Rules {
    this.#paths = paths;
    // The same warnings after every save would bury the new ones.
    const findings = diagnostics.map(inOneLine).join('\n');
    if (findings !== this.#shown) this.show(diagnostics);
    this.#shown = findings;
    if (bundle === undefined) {
      const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
      throw new Error(inOneLine(first) + (others.length > 0 ? ` (and ${counted(others.length, 'more error')})` : ''));
    }
    this.trustFile = trustFile;
    return { ...verifiedRules(bundle, []), caPassword };
  }
}
