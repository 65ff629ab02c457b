import path from 'node:path';
import { Analysis } from './analysis.ts';
import { IncrementalChecker, type ProjectSpec } from './checking/incremental-checker.ts';
import { ConfigFinder } from './config-finder.ts';
import { Documents } from './documents.ts';

export interface WorkspaceOptions {
  /** The inputs of a project that is known already. Other files are looked up as usual. */
  readonly inputs?: readonly string[];
  readonly confdir?: string;
  /** Where to look for a config, after the folders above a file. */
  readonly folders?: readonly string[];
}

interface Session {
  readonly checker: IncrementalChecker;
  latest?: { readonly analysis: Analysis; readonly stamps: ReadonlyMap<string, string> };
}

/** Keeps a checked project for each open file. Calls must not overlap. */
export class Workspace {
  readonly documents = new Documents();
  readonly finder: ConfigFinder;
  private readonly given: ProjectSpec | undefined;
  private readonly sessions = new Map<string, Session>();
  /** The session that each file was last found in. */
  private readonly users = new Map<string, Session>();

  constructor({ inputs, confdir, folders = [] }: WorkspaceOptions) {
    this.finder = new ConfigFinder(this.documents, folders);
    this.given = inputs && {
      inputs: inputs.map((input) => path.resolve(input)),
      confdir: confdir && path.resolve(confdir),
    };
  }

  /** The project of a file, up to date. It lacks that file only if it cannot be read. */
  async analysisOf(file: string): Promise<Analysis> {
    const holding = async (spec?: ProjectSpec): Promise<Analysis | undefined> => {
      const analysis = spec && (await this.analyse(spec, file));
      return analysis?.viewOf(file) && analysis;
    };
    const analysis =
      (await holding(this.given)) ??
      (await holding(await this.finder.configFor(file))) ??
      (await this.analyse(this.finder.alone(file), file));
    this.dropUnused(file);
    return analysis;
  }

  /** Frees the projects that no open file belongs to, other than the one in use. */
  dropUnused(inUse?: string): void {
    for (const file of this.users.keys()) if (file !== inUse && !this.documents.get(file)) this.users.delete(file);
    const used = new Set(this.users.values());
    for (const [key, session] of this.sessions) {
      if (!used.has(session) && key !== JSON.stringify(this.given)) this.sessions.delete(key);
    }
  }

  private async analyse(spec: ProjectSpec, user: string): Promise<Analysis> {
    const { documents } = this;
    const key = JSON.stringify(spec);
    const session = this.sessions.get(key) ?? { checker: new IncrementalChecker(spec) };
    this.sessions.set(key, session);
    this.users.set(user, session);
    const { latest } = session;
    if (latest && [...latest.stamps].every(([file, stamp]) => documents.stampOf(file) === stamp))
      return latest.analysis;

    // A stamp is taken before its file is read, so that a change in between is noticed the next time.
    const stamps = new Map<string, string>();
    const stamped = (file: string): string => {
      if (!stamps.has(file)) stamps.set(file, documents.stampOf(file));
      return file;
    };
    session.latest = undefined;
    const checked = await session.checker.check({
      read: (file, limit) => documents.read(stamped(file), limit),
      list: (folder) => documents.list(stamped(folder)),
    });
    session.latest = { analysis: new Analysis(checked, documents), stamps };
    return session.latest.analysis;
  }
}
