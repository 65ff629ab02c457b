import path from 'node:path';
import { type Diagnostic, type DiagnosticKind, diagnose } from '../../grammar/source/diagnostic.ts';
import { type Range, SourceText } from '../../grammar/source/source-text.ts';
import { displayText } from '../../runtime/base/byte-string.ts';
import { isLoopback } from '../../runtime/base/endpoint.ts';
import { causeOf } from '../../runtime/base/error-cause.ts';
import { hideCredentials } from '../../runtime/base/secrets.ts';
import { INPUT_CODES as CODES } from './codes.ts';
import { configAmong } from './config-name.ts';
import type { FileReader, TextInput } from './file-reader.ts';
import { diagnosticsOfPart, isBesideList, MAX_INCLUDES } from './includes.ts';
import { type ListLocation, localList, subscribedList, UnavailableError } from './list-location.ts';
import { looksLikeUrl, parseListUrl, publicUrl } from './list-url.ts';
import { MemoryBudget } from './memory-budget.ts';
import { decodeInput, type FileKind, MAX_FILE_BYTES, parseCompactly } from './parse-input.ts';
import type { FileOfKind, FileOrigin, ProjectFile, ProjectOptions, Subscription } from './project.ts';
import { type ReferencedFile, referencedFiles } from './referenced-files.ts';

/** Reads inputs, and follows what they name: a config its files and subscriptions, and a list its includes. */
export class Loader {
  readonly paths: string[] = [];
  readonly faults: Diagnostic[] = [];
  readonly subscriptions: Subscription[] = [];
  /** The absolute paths of the files that other files name. */
  readonly named = new Set<string>();
  private readonly budget = new MemoryBudget();

  constructor(
    private readonly reader: FileReader,
    private readonly texts: readonly TextInput[],
    private readonly options: ProjectOptions,
  ) {}

  /** The input, and the files that it names. */
  async loadInput(input: string): Promise<ProjectFile[]> {
    try {
      const names = await this.reader.list(input);
      if (names) this.paths.push(input);
      const config = names && configAmong(names);
      if (names && !config) throw new Error('the folder holds no "config", "config.txt" or single "*.conf"');
      const file = config ? path.join(input, config) : input;
      this.paths.push(file);
      const origin = { path: file, name: path.basename(file) };
      const loaded = this.parse(await this.reader.read(file, MAX_FILE_BYTES), origin, names && 'config');
      if (loaded.kind === 'list') return await this.withIncludes(loaded, localList(origin, this.namedReader));
      return loaded.kind === 'config' ? [loaded, ...(await this.loadNamedBy(loaded))] : [loaded];
    } catch (error) {
      const hint = looksLikeUrl(input) ? 'to subscribe to a list, write "blocklist URL" in a config' : undefined;
      const message = `cannot read ${input}: ${causeOf(error)}`;
      return this.report(new SourceText('', input), CODES.unreadableFile, { start: 0, end: 0 }, message, hint);
    }
  }

  /** Reads a file that another one names. */
  private readonly namedReader: FileReader = {
    list: (folder) => this.reader.list(folder),
    read: (file, limit) => {
      this.paths.push(file);
      this.named.add(path.resolve(file));
      return this.reader.read(file, limit);
    },
  };

  private async loadNamedBy(config: FileOfKind<'config'>): Promise<ProjectFile[]> {
    const files: ProjectFile[] = [];
    for (const named of referencedFiles(config, { folder: path.dirname(config.path), confdir: this.options.confdir })) {
      files.push(
        ...(await (looksLikeUrl(named.name) ? this.loadSubscribed(config, named) : this.loadLocal(config, named))),
      );
    }
    return files;
  }

  private async loadLocal(config: FileOfKind<'config'>, named: ReferencedFile): Promise<ProjectFile[]> {
    const { confdir, lists } = this.options;
    // Among files given with their content, a config's `confdir` need not lead anywhere: the name as written will do.
    const textAt = (file: string) => this.texts.find(({ name }) => path.resolve(name) === path.resolve(file));
    const file = (textAt(named.path) ?? textAt(named.name))?.name ?? named.path;
    const origin = { path: file, name: path.isAbsolute(named.name) ? path.basename(named.name) : named.name };
    try {
      if (named.kind === 'list')
        return lists === 'none' ? [] : await this.loadList(localList(origin, this.namedReader), named);
      return [this.parse(await this.namedReader.read(file, MAX_FILE_BYTES), origin, named.kind)];
    } catch (error) {
      const elsewhere = confdir === undefined && path.dirname(file) !== path.dirname(config.path);
      const hint = elsewhere ? '--confdir DIR looks for the files in another folder' : undefined;
      return this.report(
        config.source,
        CODES.unreadableFile,
        named.range,
        `cannot read ${file}: ${causeOf(error)}`,
        hint,
      );
    }
  }

  private async loadSubscribed(config: FileOfKind<'config'>, named: ReferencedFile): Promise<ProjectFile[]> {
    const report = (kind: DiagnosticKind, message: string, hint?: string) =>
      this.report(config.source, kind, named.range, message, hint);
    if (named.kind !== 'list') return report(CODES.badListUrl, 'only "blocklist" and "allowlist" take a URL');
    const url = parseListUrl(named.name);
    if (url === undefined) return report(CODES.badListUrl, 'this is no valid http or https URL');
    if (url.protocol === 'http:' && !isLoopback(url.hostname.replace(/^\[|\]$/g, ''))) {
      report(CODES.insecureListUrl, 'anyone on the way can change a list that is fetched over http', 'use https');
    }

    const { lists = 'all' } = this.options;
    let files: ProjectFile[] = [];
    try {
      if (lists !== 'none')
        files = await this.loadList(await subscribedList(url, path.dirname(config.path), this.namedReader), named);
    } catch (error) {
      if (!(error instanceof UnavailableError)) report(CODES.unreadableFile, causeOf(error));
      else if (lists === 'all') report(CODES.listNotFetched, `${error.message}: run "privet update"`);
      else
        report(
          { ...CODES.listNotFetched, severity: 'warning' },
          error.message,
          'the list is left out until it has been fetched',
        );
    }
    this.subscriptions.push({ url: url.href, name: publicUrl(url), config: config.path, available: files.length > 0 });
    return files;
  }

  private async loadList(location: ListLocation, { allows }: ReferencedFile): Promise<ProjectFile[]> {
    const list = this.parse(await location.read(), { ...location.origin, ...(allows && { allows }) }, 'list');
    return this.withIncludes(list as FileOfKind<'list'>, location);
  }

  /** Depth first, and each file once, so a list may include itself. */
  private async withIncludes(top: FileOfKind<'list'>, topLocation: ListLocation): Promise<ProjectFile[]> {
    const files = [top];
    const seen = new Set([topLocation.key]);
    const visit = async (parent: FileOfKind<'list'>, location: ListLocation): Promise<void> => {
      for (const include of parent.ast.includes) {
        const name = displayText(include.text);
        try {
          if (!isBesideList(name)) throw new Error('only a file beside or below the list may be included');
          const next = location.include(name);
          if (seen.has(next.key)) continue;
          if (files.length > MAX_INCLUDES) throw new Error(`a list may include ${MAX_INCLUDES} files at most`);
          seen.add(next.key);
          const origin = { ...next.origin, includedBy: top, ...(top.allows && { allows: top.allows }) };
          const part = this.parse(await next.read(), origin, 'list') as FileOfKind<'list'>;
          files.push({ ...part, diagnostics: diagnosticsOfPart(part) });
          await visit(part, next);
        } catch (error) {
          if (error instanceof UnavailableError) throw error;
          this.report(parent.source, CODES.missingInclude, include, `cannot include ${name}: ${causeOf(error)}`);
        }
      }
    };
    await visit(top, topLocation);
    return files;
  }

  private parse(bytes: Uint8Array, origin: FileOrigin, given?: FileKind): ProjectFile {
    const { cache } = this.options;
    const { kind, source } = cache?.decode(bytes, origin.path, given) ?? decodeInput(bytes, origin.path, given);
    this.budget.charge(kind, source);
    return { ...(cache?.parse(kind, source) ?? parseCompactly(kind, source)), ...origin };
  }

  /** Gives no files, so that a caller can report and give up in one step. */
  private report(source: SourceText, kind: DiagnosticKind, range: Range, message: string, hint?: string): [] {
    const fault = diagnose(source, kind, range, message, hint === undefined ? {} : { hint });
    this.faults.push({ ...fault, excerpt: hideCredentials(fault.excerpt) });
    return [];
  }
}
