// Runs one group of tests: `unit`, `compat` or `fuzz`. Node 20's runner cannot choose files by pattern.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const needsOtherPrograms = (file: string) => file.startsWith(`compat${path.sep}`);
const GROUPS: Record<string, (file: string) => boolean> = {
  unit: (file) => !needsOtherPrograms(file),
  compat: needsOtherPrograms,
  fuzz: (file) => !needsOtherPrograms(file) && file.endsWith('.property.test.ts'),
};

const [group, ...words] = process.argv.slice(2);
const files = fs
  .readdirSync(import.meta.dirname, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.test.ts') && GROUPS[group](file))
  .filter((file) => words.length === 0 || words.some((word) => file.includes(word)))
  .sort()
  .map((file) => path.join(import.meta.dirname, file));
if (files.length === 0) {
  console.error(`no ${group} test has ${words.join(' or ')} in its path`);
  process.exit(2);
}

if (group === 'fuzz') {
  process.env.FUZZ_FACTOR ??= '50';
  process.env.FUZZ_SEED ??= String(randomInt(2 ** 31));
  console.log(`FUZZ_SEED=${process.env.FUZZ_SEED} FUZZ_FACTOR=${process.env.FUZZ_FACTOR}`);
}
const flags = ['--import', 'tsx', '--test', '--test-concurrency=2', '--test-reporter=spec'];
process.exit(spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit' }).status ?? 1);
