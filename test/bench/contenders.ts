// Privoxy and privet-proxy under one config, for the benchmarks that set them side by side.
import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import type { CompileOptions } from '../../compiler/index.ts';
import { ANY_PORT, startProxyProcess } from '../support/device.ts';
import { startPrivoxy } from '../support/privoxy.ts';
import { request } from '../support/proxy.ts';
import { bundleOf } from '../support/rules.ts';
import { type Files, tempFolder } from '../support/temp-folder.ts';
import { median } from './report.ts';

export interface Contender {
  readonly port: number;
  readonly pid: number | undefined;
  stop(): Promise<unknown>;
}

type Project = Files & { config: string };

/** `measure` on Privoxy and then on Privet, each started afresh. */
export async function sideBySide<Result>(project: Project, measure: (proxy: Contender) => Promise<Result>) {
  const on = (proxy: Contender) => measure(proxy).finally(() => proxy.stop());
  return { privoxy: await on(await startPrivoxy(project)), privet: await on(await startPrivet(project)) };
}

const ROUNDS = 3;

/** The median of each figure that `measure` gives, over rounds in which the two take turns. */
export async function mediansSideBySide<Figures extends Record<string, number>>(
  project: Project,
  measure: (proxy: Contender) => Promise<Figures>,
) {
  const rounds: { privoxy: Figures; privet: Figures }[] = [];
  while (rounds.length < ROUNDS) rounds.push(await sideBySide(project, measure));
  const mediansOf = (side: 'privoxy' | 'privet') =>
    Object.fromEntries(
      Object.keys(rounds[0][side]).map((key) => [key, median(rounds.map((round) => round[side][key]))]),
    ) as Figures;
  return { privoxy: mediansOf('privoxy'), privet: mediansOf('privet') };
}

export async function startPrivet(project: Project, options?: CompileOptions): Promise<Contender> {
  const folder = tempFolder({ 'rules.privet': await bundleOf(project, options) });
  const env = { PRIVET_CA_PASSWORD: /^ca-password (.*)/m.exec(project.config)?.[1] };
  const running = await startProxyProcess([path.join(folder, 'rules.privet'), ...ANY_PORT], { env });
  return { port: running.port, pid: running.child.pid, stop: () => running.stop('SIGKILL') };
}

const BROWSER_HEADERS = [
  'User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  'Accept: */*',
  'Accept-Language: en-GB,en;q=0.7',
  'Referer: http://www.example.org/',
  'Cookie: visit=1',
];

const WRK_SCRIPT = `
local heads, turn = {}, 0
function init(args)
  local file = io.open(args[1], "rb")
  for head in file:read("*a"):gmatch(".-\\r\\n\\r\\n") do table.insert(heads, head) end
end
function request()
  turn = turn + 1
  return heads[turn % #heads + 1]
end`;

/** Has wrk ask for `urls` in turn, as fast as it can. Resolves to the number of responses. */
export async function load(port: number, urls: readonly string[], seconds: number, connections: number) {
  const heads = urls.map((url) => request('GET', url, ...BROWSER_HEADERS)).join('');
  const cwd = tempFolder({ 'load.lua': WRK_SCRIPT, heads: Buffer.from(heads, 'latin1') });
  const flags = ['--threads', '1', '--connections', `${connections}`, '--duration', `${seconds}s`, '--timeout', '30s'];
  const { stdout } = await promisify(execFile)(
    'wrk',
    [...flags, '-s', 'load.lua', `http://127.0.0.1:${port}`, '--', 'heads'],
    { cwd },
  );
  return Number(/(\d+) requests in/.exec(stdout)?.[1]);
}
