// The two programs of the soak run, and the changes to their rules.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { startConsole } from '../../support/console.ts';
import { STOCK_FILES } from '../../support/corpus.ts';
import { eventually, type Running, replaceFile, startProxyProcess, WITH_ADMIN } from '../../support/device.ts';
import { startListHost } from '../../support/list-host.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { compileConfig, LARGE_FILES } from '../device-rules.ts';
import { median } from '../report.ts';
import { LIST, soakConfig } from './sites.ts';

/** How the samples of a period become one figure, and by how much that may grow. */
export interface Flatness {
  level(samples: readonly number[]): number;
  readonly allowed: number;
}

export interface Subject {
  readonly name: string;
  readonly proxy: Running;
  readonly memory: Flatness;
  /** Changes the rules, and resolves once the change is in force. */
  change(round: number): Promise<void>;
}

/** Its bundle, of over 100,000 patterns and EasyList, is replaced in every round. */
export async function startDevice(): Promise<Subject> {
  const config = `${soakConfig(LARGE_FILES)}blocklist ${tempFolder({ list: LIST })}/list\n`;
  const bundles = ['0', '1'].map((revision) => fs.readFileSync(compileConfig(config, '--revision', revision)));
  const file = `${tempFolder({ rules: bundles[1] })}/rules`;
  const proxy = await startProxyProcess([file, ...WITH_ADMIN]);
  async function change(round: number) {
    replaceFile(file, bundles[round % 2]);
    await eventually(async () => assert.equal((await proxy.status()).revision, String(round % 2)));
    await proxy.admin('/metrics');
  }
  return { name: 'privet-proxy', proxy, memory: { level: median, allowed: 15 }, change };
}

/** The console writes to `user.action`, which must not be the one that Privoxy has installed. */
function copiesOf(files: readonly string[]) {
  const folder = tempFolder(Object.fromEntries(files.map((file) => [basename(file), fs.readFileSync(file)])));
  return files.map((file) => join(folder, basename(file)));
}

/** In turn its subscription is updated, a rule is added and removed with a click, and a file is edited. */
export async function startWithConsole(): Promise<Subject> {
  const lists = await startListHost({ '/list.txt': LIST });
  const { proxy, ask, pathOf, ...api } = await startConsole(
    { 'last.action': '# Mine\n' },
    { config: `${soakConfig(copiesOf(STOCK_FILES))}blocklist ${lists.origin}/list.txt\nactionsfile last.action` },
  );
  async function call(name: string, fields?: object) {
    const { status, body } = await api.call(name, fields);
    assert.equal(status, 200, `${name}: ${body}`);
    return body;
  }
  const answers = (host: string, status: number) =>
    eventually(async () => assert.equal(await ask(`http://${host}/`), status, host));

  async function updateList(host: string) {
    lists.content['/list.txt'] = `${LIST}||${host}^\n`;
    await call('updateLists');
    await answers(host, 403);
  }
  async function click(host: string) {
    const request = { url: `http://${host}/`, method: 'GET' };
    const { kind, pattern } = await call('addRule', { kind: 'block', request, wholeHost: true });
    await answers(host, 403);
    await call('removeRule', { kind, pattern });
    await answers(host, 200);
  }
  async function edit(host: string) {
    const { path, version } = await call('readFile', { path: pathOf('first.action') });
    const draft = { path, text: `{+block{Edited.}}\n${host}\n` };
    await call('analyse', draft);
    assert.equal((await call('preview', { ...draft, url: host })).draft.block, 'Edited.');
    await call('saveFile', { ...draft, version });
    await answers(host, 403);
  }

  let seen = { epoch: '', latest: 0 };
  async function change(round: number) {
    await [updateList, click, edit][round % 3](`round-${round}.test`);
    seen = await call('requests', { epoch: seen.epoch, after: seen.latest });
    await call('overview');
  }
  // A compile leaves hundreds of megabytes of garbage for a moment, so only the low points show a leak.
  const memory: Flatness = { level: (samples) => Math.min(...samples), allowed: 50 };
  return { name: 'privet run', proxy, memory, change };
}
