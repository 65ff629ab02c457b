import path from 'node:path';
import type { Diagnostic } from '../../grammar/source/diagnostic.ts';
import type { Endpoint } from '../../runtime/base/endpoint.ts';
import { checkProject } from '../compile.ts';
import { INPUT_CODES } from '../load/codes.ts';
import { lockedUrl, publicUrl } from '../load/list-url.ts';
import { filesOfKind, type Project } from '../load/load-project.ts';
import { ListStore } from './list-store.ts';
import { createRouter, routingErrors } from './routes.ts';
import { type ListResult, updateList } from './update-list.ts';

const PARALLEL_DOWNLOADS = 4;

export interface UpdateRequest {
  readonly inputs: readonly string[];
  readonly confdir?: string;
  /** The names of the subscriptions to update. By default all are updated, and those that no config names are removed. */
  readonly only?: readonly string[];
  /** Accepts a list that has lost most of its rules. */
  readonly force?: boolean;
  /** Where the proxy listens, if that is not where the config says. */
  readonly listen?: readonly Endpoint[];
}

interface UpdateListener {
  onStart?(name: string): void;
  onProgress?(name: string, received: number, total: number | undefined): void;
  onResult?(result: ListResult): void;
}

export interface UpdateReport {
  /** If there is an error among them, nothing was fetched. */
  readonly diagnostics: readonly Diagnostic[];
  readonly results: readonly ListResult[];
  /** The names of the lists that were removed. */
  readonly removed: readonly string[];
}

/** Fetches the lists that the configs among the inputs subscribe to. */
export async function updateLists(request: UpdateRequest, listener: UpdateListener = {}): Promise<UpdateReport> {
  const { inputs, confdir, only, force, listen = [] } = request;
  const checked = await checkProject(inputs, { confdir, lists: 'none' });
  const errors = routingErrors(checked);
  if (errors.length > 0) return { diagnostics: errors, results: [], removed: [] };
  const routeTo = await createRouter(checked, listen);

  const results: ListResult[] = [];
  const removed: string[] = [];
  for (const [folder, byConfig] of subscriptionsByFolder(checked.project)) {
    const store = new ListStore(folder);
    const keysByConfig = new Map([...byConfig].map(([config, urls]) => [config, urls.map(lockedUrl)]));
    const wanted = [...byConfig.values()].flat().filter((url) => only?.includes(publicUrl(url)) ?? true);
    const queue = new Map(wanted.map((url) => [lockedUrl(url), url])).entries();
    const work = async (): Promise<void> => {
      for (const [key, url] of queue) {
        const name = publicUrl(url);
        listener.onStart?.(name);
        const configs = [...keysByConfig].filter(([, keys]) => keys.includes(key)).map(([config]) => config);
        const result = await updateList(url, store, {
          configs,
          force,
          routeTo,
          onProgress: listener.onProgress?.bind(listener, name),
        });
        results.push(result);
        listener.onResult?.(result);
      }
    };
    await Promise.all(Array.from({ length: PARALLEL_DOWNLOADS }, work));
    // A list whose URL was mistyped keeps its copy, for when the mistake is undone.
    if (only === undefined && results.every(({ outcome }) => outcome !== 'failed')) {
      removed.push(...(await store.prune(keysByConfig)).map((url) => publicUrl(new URL(url))));
    }
  }
  return {
    diagnostics: checked.diagnostics.filter(({ code }) => code === INPUT_CODES.insecureListUrl.code),
    results,
    removed,
  };
}

/** For each folder with a config in it, the URLs that each of those configs subscribes to. */
function subscriptionsByFolder(project: Project): Map<string, Map<string, URL[]>> {
  const folders = new Map<string, Map<string, URL[]>>();
  for (const config of filesOfKind(project, 'config')) {
    const urls = project.subscriptions.filter((each) => each.config === config.path).map(({ url }) => new URL(url));
    const folder = path.dirname(config.path);
    folders.set(folder, (folders.get(folder) ?? new Map()).set(path.basename(config.path), urls));
  }
  return folders;
}
