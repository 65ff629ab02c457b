import { parseArgs } from 'node:util';
import { FLAGS, type Flag } from './flags.ts';
import { UsageError } from './usage-error.ts';

const flags: [string, Flag][] = Object.entries(FLAGS);

export const HELP = `Usage: privet-proxy BUNDLE|URL [options]

Runs a filtering proxy from a bundle that "privet compile" has made. A file is reloaded
when it changes and on SIGHUP. A URL is polled, and its last good bundle is kept.

Options:
${flags.map(([name, { value, help }]) => `  ${`--${name} ${value ?? ''}`.padEnd(26)}${help}`).join('\n')}
  --health-check            exit with 0 if the proxy at --admin is healthy, else with 1
  -V, --version             print the version and the bundle formats
  -h, --help                print this help

Each option is also a variable: --state-dir is PRIVET_STATE_DIR. Commas separate repeated
values, and a switch is 1 or 0. PRIVET_CA_PASSWORD opens an encrypted CA key. With
PRIVET_ADMIN_TOKEN, the admin port serves /requests to those who send that token.

Examples:
  privet-proxy rules.privet --listen 127.0.0.1:8118
  privet-proxy https://rules.example.org/rules.privet --public-key team.pub --poll 60
`;

/** Uses Node's own parser, which unlike commander costs a device nothing at start. */
export function parseCommandLine(args: string[]): ReturnType<typeof parseArgs> {
  const options = Object.fromEntries(
    flags.map(([name, { value }]) => [
      name,
      value ? ({ type: 'string', multiple: true } as const) : ({ type: 'boolean' } as const),
    ]),
  );
  try {
    return parseArgs({
      args,
      allowPositionals: true,
      options: {
        ...options,
        'health-check': { type: 'boolean' },
        help: { type: 'boolean', short: 'h' },
        version: { type: 'boolean', short: 'V' },
      },
    });
  } catch (error) {
    const [sentence] = (error as Error).message.split(/\.\s/);
    throw new UsageError(sentence[0].toLowerCase() + sentence.slice(1));
  }
}
