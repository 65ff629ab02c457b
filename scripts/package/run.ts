import { spawnSync } from 'node:child_process';
import { causeOf } from '../../runtime/base/error-cause.ts';

/** Runs a program to its end, and gives its output. */
export function run(program: string, args: readonly string[], cwd?: string): string {
  const { error, status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8' });
  if (error) throw new Error(`cannot run ${program}: ${causeOf(error)}`);
  if (status !== 0) throw new Error(`${program} failed: ${stderr.trim()}`);
  return stdout;
}
