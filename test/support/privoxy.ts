import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PRIVOXY_DIR } from './corpus.ts';
import { freePort } from './servers.ts';
import { type Files, tempFolder } from './temp-folder.ts';

const PRIVOXY = process.env.PRIVOXY ?? '/usr/sbin/privoxy';
const START_SECONDS = 30;

interface RunningPrivoxy {
  readonly port: number;
  readonly pid: number;
  /** The folder of its files. */
  readonly folder: string;
  /** The end of its log. */
  log(): string;
  stop(): Promise<void>;
}

/**
 * Starts the real Privoxy on a free loopback port. `files.config` names the other files, and must forward all traffic to
 * a server of the test's own.
 */
export async function startPrivoxy(files: Files & { config: string }): Promise<RunningPrivoxy> {
  const port = await freePort();
  const preamble = `listen-address 127.0.0.1:${port}\nconfdir .\ntempldir ${path.join(PRIVOXY_DIR, 'templates')}\n`;
  const folder = tempFolder({ ...files, config: `${preamble}${files.config}\n` });
  const child = spawn(PRIVOXY, ['--no-daemon', 'config'], { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  await once(child, 'spawn');
  const closed = once(child, 'close');
  const kill = () => child.kill('SIGKILL');
  process.on('exit', kill);
  let log = '';
  child.stderr.on('data', (data) => {
    log = `${log}${data}`.slice(-65_536);
  });
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await closed;
  };

  const deadline = Date.now() + START_SECONDS * 1000;
  while (child.exitCode === null && Date.now() < deadline) {
    if (await accepts(port)) return { port, pid: child.pid ?? 0, folder, log: () => log, stop };
    await sleep(20);
  }
  await stop();
  throw new Error(`Privoxy did not start:\n${log}`);
}

async function accepts(port: number) {
  const socket = net.connect(port, '127.0.0.1');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
