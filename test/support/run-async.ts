import { execFile } from 'node:child_process';
import { PRIVET } from './cli.ts';

/** Like `runPrivet`, but the test's own servers keep answering meanwhile. */
export function runPrivetAsync(args: readonly string[], env: NodeJS.ProcessEnv = {}) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, [PRIVET, ...args], { env: { ...process.env, ...env } }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
  });
}
