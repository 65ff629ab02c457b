import { execFile } from 'node:child_process';

/** Runs curl through the proxy on `port`, whatever the environment and `.curlrc` say. */
export function curl(port: number, ...args: string[]) {
  const common = ['--disable', '--silent', '--max-time', '120', '--noproxy', '', '--proxy', `http://127.0.0.1:${port}`];
  return new Promise<{ exitCode: unknown; output: string }>((resolve) => {
    execFile('curl', [...common, ...args], { encoding: 'latin1', maxBuffer: 2 ** 26 }, (error, output) =>
      resolve({ exitCode: error?.code ?? 0, output }),
    );
  });
}
