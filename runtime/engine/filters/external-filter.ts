import type { ChildProcess } from 'node:child_process';
import { displayText } from '../../base/byte-string.ts';
import { Semaphore } from '../../base/semaphore.ts';
import { type JobVariables, VARIABLE_NAMES } from '../regex/variables.ts';

export const EXTERNAL_FILTER_MS = 10_000;
const MAX_EXTERNAL_FILTERS = 16;

const turns = new Semaphore(MAX_EXTERNAL_FILTERS, EXTERNAL_FILTER_MS);

export interface CommandLimits {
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
  return turns.run(() => {
    const { spawn } = process.getBuiltinModule('node:child_process');
    // In a process group of its own, so that all of a pipeline can be stopped.
    const child = spawn(displayText(command), { shell: true, detached: true, env, stdio: ['pipe', 'pipe', 'ignore'] });
    const output = outputOf(child, limits);
    // A command need not read its input.
    child.stdin?.on('error', () => {}).end(body);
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
      clearTimeout(timer);
      stop(child);
      reject(error);
    };
    const timer = setTimeout(() => fail(new Error(`it ran for more than ${milliseconds / 1000} s`)), milliseconds);
    child.on('error', fail).on('close', () => {
      clearTimeout(timer);
      resolve(Buffer.concat(chunks));
    });
    child.stdout?.on('error', fail).on('data', (chunk: Buffer) => {
      length += chunk.length;
      if (length > maxBytes) fail(new Error(`it wrote more than ${maxBytes} bytes`));
      else chunks.push(chunk);
    });
  });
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
