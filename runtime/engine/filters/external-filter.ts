import type { ChildProcess } from 'node:child_process';
import { BACKSTOP_MS } from '../../base/budget.ts';
import { displayText } from '../../base/byte-string.ts';
import { Semaphore } from '../../base/semaphore.ts';
import { type JobVariables, VARIABLE_NAMES } from '../regex/variables.ts';
import { usageOfGroup } from './process-group.ts';

export const EXTERNAL_FILTER_MS = 10_000;
const MAX_EXTERNAL_FILTERS = 16;
/** How often a command is looked at within its time limit. */
const SAMPLES = 10;

const running = new Semaphore(MAX_EXTERNAL_FILTERS, BACKSTOP_MS);

interface CommandLimits {
  readonly maxBytes: number;
  readonly milliseconds: number;
}

/** Gives `body` to a shell command and returns its output, whatever its exit status, as Privoxy does. */
export function runCommand(
  command: string,
  body: Buffer,
  variables: JobVariables,
  limits: CommandLimits,
): Promise<Buffer> {
  const env = environmentWith(variables);
  return running.run(() => {
    const { spawn } = process.getBuiltinModule('node:child_process');
    // In a process group of its own, so that all of a pipeline can be stopped.
    const child = spawn(displayText(command), { shell: true, detached: true, env, stdio: ['pipe', 'pipe', 'ignore'] });
    const output = outputOf(child, limits);
    // A command need not read its input.
    // A copy, because the write may outlast the command, and by then the caller may have recycled the body.
    child.stdin?.on('error', () => {}).end(Buffer.from(body));
    return output;
  });
}

/** The request reaches the command only this way. Our own settings stay out, since one is the CA's password. */
function environmentWith(variables: JobVariables): NodeJS.ProcessEnv {
  return Object.fromEntries([
    ...Object.entries(process.env).filter(([name]) => !name.startsWith('PRIVET_')),
    ...VARIABLE_NAMES.map((name) => [`PRIVOXY_${name.toUpperCase().replace('-', '_')}`, displayText(variables[name])]),
  ]);
}

function outputOf(child: ChildProcess, { maxBytes, milliseconds }: CommandLimits): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    const fail = (error: Error): void => {
      clearInterval(timer);
      stop(child);
      reject(error);
    };
    const timer = onOverrun(child, milliseconds, () =>
      fail(new Error(`it ran for more than ${milliseconds / 1000} s`)),
    );
    child.on('error', fail).on('close', () => {
      clearInterval(timer);
      resolve(Buffer.concat(chunks));
    });
    child.stdout?.on('error', fail).on('data', (chunk: Buffer) => {
      length += chunk.length;
      if (length > maxBytes) fail(new Error(`it wrote more than ${maxBytes} bytes`));
      else chunks.push(chunk);
    });
  });
}

/** Counts the time that a command computes or sleeps, but not the time that it waits for a busy CPU. */
function onOverrun(child: ChildProcess, limitMs: number, overrun: () => void): NodeJS.Timeout {
  const intervalMs = limitMs / SAMPLES;
  let [idleMs, wallMs] = [0, 0];
  return setInterval(() => {
    const { cpuMs, runnable } = usageOfGroup(child.pid);
    wallMs += intervalMs;
    if (!runnable) idleMs += intervalMs;
    if (cpuMs + idleMs >= limitMs || wallMs >= BACKSTOP_MS) overrun();
  }, intervalMs);
}

function stop(child: ChildProcess): void {
  child.stdin?.destroy();
  child.stdout?.destroy();
  try {
    if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
  } catch {
    // The group has ended already, or the system has no groups.
    child.kill('SIGKILL');
  }
}
