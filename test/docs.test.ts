import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { FLAGS } from '../runtime/service/cli/flags.ts';
import { ROOT, runPrivet } from './support/cli.ts';

const manual = fs
  .readdirSync(path.join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
  .flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
const read = (file: string) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const prose = (file: string) => read(file).replace(/^```.*?^```/gms, '');

function anchorsOf(file: string) {
  return [...prose(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every link between the pages leads somewhere', () => {
  const broken = ['README.md', ...manual].flatMap((page) => {
    const links = prose(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g);
    return [...links].flatMap(([link, target, anchor]) => {
      const file = target === '' ? page : path.join(path.dirname(page), target);
      const exists = fs.existsSync(path.join(ROOT, file)) && (anchor === '' || anchorsOf(file).includes(anchor));
      return exists ? [] : `${page}: ${link}`;
    });
  });
  assert.deepEqual(broken, []);
});

test('the README leads to every page', () => {
  assert.deepEqual(
    manual.filter((page) => !read('README.md').includes(`(${page})`)),
    [],
  );
});

test('every image and example is used by a page', () => {
  const text = ['README.md', ...manual].map(read).join('\n');
  const files = ['images', 'examples'].flatMap((folder) =>
    fs.readdirSync(path.join(ROOT, 'docs', folder)).map((name) => `${folder}/${name}`),
  );
  assert.deepEqual(
    files.filter((file) => !text.includes(file)),
    [],
  );
});

test('the commands and flags in the shell examples exist', () => {
  const flagsByCommand = new Map<string, string[]>();
  for (const page of ['README.md', ...manual]) {
    for (const [, block] of read(page).matchAll(/^```(?:sh|console|yaml)\n(.*?)^```/gms)) {
      const calls = block
        .replaceAll('\\\n', '')
        .matchAll(/(?:^|\$ |&& |\| |npx )(privet-proxy|privet \w+)([^&|#\n]*)/gm);
      for (const [, command, rest] of calls)
        flagsByCommand.set(command, [...(flagsByCommand.get(command) ?? []), ...(rest.match(/(?<= --)[\w-]+/g) ?? [])]);
    }
  }
  assert.ok(flagsByCommand.has('privet run'));
  const unknown = [...flagsByCommand].flatMap(([command, flags]) => {
    const known = command === 'privet-proxy' ? Object.keys(FLAGS) : flagsOf(command.slice('privet '.length));
    return flags.filter((flag) => !known.includes(flag)).map((flag) => `${command} --${flag}`);
  });
  assert.deepEqual(unknown, []);
});

function flagsOf(command: string): string[] {
  const { stdout } = runPrivet([command, '--help']);
  assert.ok(stdout.startsWith(`Usage: privet ${command} `), `there is no command "${command}"`);
  return stdout.match(/(?<=^ {2}(?:-\w, )?--)[\w-]+/gm) ?? [];
}
