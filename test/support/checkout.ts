import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './cli.ts';
import { tempFolder } from './temp-folder.ts';

/** The environment of a user's shell, without what `npm test` and the test runner add. */
export const SHELL_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(?:npm_|NODE_TEST|INIT_CWD$)/.test(name)),
);

/** A copy of the sources to build in, since other tests are using this checkout's build. */
export function copyOfCheckout({ withDependencies = true } = {}) {
  const copy = tempFolder();
  const filter = (file: string) => !/^(?:node_modules|\.git|dist|release)$/.test(path.relative(ROOT, file));
  fs.cpSync(ROOT, copy, { recursive: true, filter });
  if (withDependencies) fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(copy, 'node_modules'));
  return copy;
}
