import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { ROOT } from './support/cli.ts';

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
