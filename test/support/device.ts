// Real `privet-proxy` and `privet run` processes, and a web host for their bundles. `closeAll` ends them.
import assert from 'node:assert/strict';
import { type ChildProcess, spawn } from 'node:child_process';
import { createHash, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PRIVET, PRIVET_PROXY } from './cli.ts';
import { bundleOf } from './rules.ts';
import { closeLater, startHttpOrigin, startServer } from './servers.ts';
import { type Files, tempFolder } from './temp-folder.ts';

export const ANY_PORT = ['--listen', '127.0.0.1:0'];
export const WITH_ADMIN = [...ANY_PORT, '--admin', '127.0.0.1:0'];

/** Generous, since tests share their machine. */
const TIMEOUT_MS = 30_000;

/** Tries `check` until it no longer throws. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  for (const deadline = Date.now() + TIMEOUT_MS; ; await sleep(20)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

interface Answer {
  readonly status: number;
  readonly body: string;
}

/** One request, on a new connection unless an agent is given. For a proxy, `target` is a whole URL. */
export function get(port: number, target: string, options: http.RequestOptions = {}) {
  const headers = { host: target.split('/')[2] ?? 'localhost', ...options.headers };
  return new Promise<Answer>((resolve, reject) => {
    const request = http.get(
      { host: '127.0.0.1', port, path: target, agent: false, ...options, headers },
      (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
        response.on('end', () => resolve({ status: response.statusCode ?? 0, body: String(Buffer.concat(chunks)) }));
      },
    );
    request.on('error', reject).setTimeout(TIMEOUT_MS, () => request.destroy(new Error('no answer')));
  });
}

interface LaunchOptions {
  readonly env?: NodeJS.ProcessEnv;
  readonly cwd?: string;
  /** Arguments of the shell's `ulimit`. */
  readonly limit?: string;
  /** Runs in place of Node. */
  readonly program?: string;
}

export class Running {
  readonly child: ChildProcess;
  readonly exited: Promise<number | null>;
  log = '';
  port = 0;

  constructor(args: readonly string[], { env, cwd, limit, program = process.execPath }: LaunchOptions = {}) {
    const node = [program, ...args];
    const [command, ...rest] = limit ? ['sh', '-c', `ulimit ${limit} && exec "$@"`, 'sh', ...node] : node;
    this.child = spawn(command, rest, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'ignore', 'pipe'] });
    this.child.stderr?.setEncoding('utf8').on('data', (text) => {
      this.log += text;
    });
    this.exited = once(this.child, 'close').then(([status]) => status);
    closeLater(() => this.stop('SIGKILL'));
  }

  /** Waits for a line of the log. */
  logs(pattern: RegExp) {
    return eventually(() => pattern.exec(this.log) ?? assert.fail(`no ${pattern} in:\n${this.log}`));
  }

  async listening() {
    this.port = Number((await this.logs(/is listening on \S+?:(\d+)/))[1]);
    return this;
  }

  async tlsPort() {
    return Number((await this.logs(/is listening on .*:(\d+) \(TLS\)/))[1]);
  }

  async adminPort() {
    return Number((await this.logs(/metrics are at http:\S+:(\d+)/))[1]);
  }

  async admin(page: string) {
    return get(await this.adminPort(), page);
  }

  async status() {
    return JSON.parse((await this.admin('/status')).body);
  }

  /** Waits until the rules of `markedRules(mark)` are in force. */
  serves(mark: string | number) {
    return eventually(async () => assert.equal(await markAt(this.port), String(mark), this.log));
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.child.kill(signal);
    return this.exited;
  }
}

export const startProxyProcess = (args: readonly string[], options?: LaunchOptions) =>
  new Running([PRIVET_PROXY, ...args], options).listening();

export const startRun = (args: readonly string[], options?: LaunchOptions) =>
  new Running([PRIVET, 'run', ...args], options).listening();

/** Rules that block all of `.test`, so that no name is ever looked up, with a reason that tells them apart. */
export const markedRules = (mark: string | number) => `{+block{mark-${mark}-}}\n.test\n`;

export async function markAt(port: number, options?: http.RequestOptions) {
  return /mark-(.*?)-/.exec((await get(port, 'http://a.test/', options)).body)?.[1];
}

/** A bundle of `markedRules(serial)`. */
export function markedBundle(
  serial: number,
  { key, config = '', files }: { key?: KeyObject; config?: string; files?: Files } = {},
) {
  const inputs = { config: `actionsfile marked.action\n${config}`, 'marked.action': markedRules(serial), ...files };
  return bundleOf(inputs, { serial, revision: `r${serial}`, signingKey: key });
}

export function keyPair() {
  const { privateKey: key, publicKey } = generateKeyPairSync('ed25519');
  const folder = tempFolder({ 'team.pub': publicKey.export({ type: 'spki', format: 'pem' }) });
  return { key, flags: ['--public-key', path.join(folder, 'team.pub')] };
}

/** Replaces a file by a rename, as editors and deployment tools do. */
export function replaceFile(file: string, content: string | Uint8Array) {
  fs.writeFileSync(`${file}.new`, content);
  fs.renameSync(`${file}.new`, file);
}

/** An origin that leaves it to the test to answer. `asked` gives the response to its first request. */
export async function startSlowOrigin() {
  const server = http.createServer();
  const asked = once(server, 'request').then(([, response]): http.ServerResponse => response);
  return { asked, url: `http://${(await startServer(server)).authority}/` };
}

/** Serves `content` with an ETag. A function answers in its own way. */
export async function startBundleHost(content: Uint8Array | http.RequestListener) {
  const host = { content, statuses: [] as number[] };
  const { port, close } = await startHttpOrigin((request, response) => {
    if (typeof host.content === 'function') return host.content(request, response);
    const etag = `"${createHash('sha256').update(host.content).digest('hex')}"`;
    const status = request.headers['if-none-match'] === etag ? 304 : 200;
    host.statuses.push(status);
    return response.writeHead(status, { etag }).end(host.content);
  });
  return Object.assign(host, { url: `http://127.0.0.1:${port}/rules.privet`, close });
}

/** Makes `request` again and again, `clients` at a time. The result ends that, and tells how it went. */
export function keepBusy(clients: number, request: (client: number) => Promise<unknown>) {
  const tally = { answered: 0, lost: [] as string[] };
  let busy = true;
  const loops = Array.from({ length: clients }, async (_, client) => {
    while (busy) {
      await request(client).then(
        () => tally.answered++,
        (error) => {
          busy = tally.lost.push(String(error)) < 100 && busy;
        },
      );
    }
  });
  const finish = async () => {
    busy = false;
    await Promise.all(loops);
    return tally;
  };
  closeLater(finish);
  return finish;
}
