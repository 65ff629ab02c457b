import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { writeAtomically } from '../../../runtime/base/atomic-write.ts';
import { withErrorContext } from '../../../runtime/base/error-context.ts';
import { DEFAULT_SETTINGS } from '../../../runtime/engine/settings/settings.ts';
import { configAmong } from '../../load/config-name.ts';
import { DISK } from '../../load/file-reader.ts';
import { makeAuthority } from '../serving/secrets.ts';
import { CommandFailure } from '../support/failure.ts';
import { print } from '../support/output.ts';
import { INSPECTION_ACTIONS } from './inspection-actions.ts';
import { PROXY_ADDRESS, starterConfig, USER_ACTIONS } from './starter-files.ts';

interface InitFlags {
  readonly lists: boolean;
  readonly inspect?: boolean;
}

/** Replaces no file. The config comes last, so that the command can be repeated after a failure. */
export async function initCommand(folder: string, { lists, inspect }: InitFlags): Promise<void> {
  const existing = configAmong((await withErrorContext(`cannot read ${folder}`, () => DISK.list(folder))) ?? []);
  if (existing) throw new CommandFailure(`${path.join(folder, existing)} exists already, so nothing was written`);
  const caDirectory = inspect ? path.resolve(folder, 'CA') : undefined;
  const config = starterConfig({ lists, caDirectory });

  await withErrorContext(`cannot make the folder ${folder}`, () => mkdir(folder, { recursive: true }));
  if (inspect) {
    const key = path.join(folder, 'CA', DEFAULT_SETTINGS['ca-key-file']);
    if (existsSync(key)) await print(`Kept ${key}, which exists already.\n`);
    else await makeAuthority(path.dirname(key));
    await create(path.join(folder, 'CA', '.gitignore'), `${path.basename(key)}\n`);
    await print(await create(path.join(folder, 'inspection.action'), INSPECTION_ACTIONS));
  }
  await print(await create(path.join(folder, 'user.action'), USER_ACTIONS));
  await print(await create(path.join(folder, 'config'), config));

  const steps = [
    `Start the proxy:  privet run ${shellWord(folder)}\n     It ${lists ? 'fetches EasyList and EasyPrivacy, and ' : ''}prints the link to its console.`,
    `Set your browser's HTTP and HTTPS proxy to ${PROXY_ADDRESS}.`,
    ...(inspect ? ['Open http://p.p/ in that browser, and install the certificate as the page describes.'] : []),
  ];
  await print(`\nNext:\n${steps.map((step, index) => `  ${index + 1}. ${step}\n`).join('')}`);
}

/** Gives a line that says what was done. */
async function create(file: string, text: string): Promise<string> {
  if (existsSync(file)) return `Kept ${file}, which exists already.\n`;
  await withErrorContext(`cannot write ${file}`, () => writeAtomically(file, text));
  return `Wrote ${file}.\n`;
}

function shellWord(folder: string): string {
  const word = folder.startsWith('-') ? `./${folder}` : folder;
  return /^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
