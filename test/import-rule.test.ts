// The table of layers in docs/internals/architecture.md. Imports of types count like any other.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { ROOT } from './support/cli.ts';

/** Each may import only those before it. */
const LAYERS = [
  'grammar',
  ...['base', 'message', 'engine', 'pipeline', 'transport', 'proxy', 'service', 'index.ts'].map(
    (name) => `runtime/${name}`,
  ),
  ...['load', 'model', 'emit', 'tools', 'compile.ts', 'update', 'console', 'index.ts', 'cli'].map(
    (name) => `compiler/${name}`,
  ),
];

/** Every `[file, what it imports]`. Our own modules are given by their path from the root, after a slash. */
const IMPORTS = ['grammar', 'compiler', 'runtime'].flatMap((top) =>
  fs
    .readdirSync(path.join(ROOT, top), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.tsx?$/.test(name))
    .flatMap((name) => {
      const file = path.posix.join('/', top, ...name.split(path.sep));
      const text = fs.readFileSync(path.join(ROOT, file), 'utf8');
      return [
        ...text.matchAll(
          /(?:^(?:import|export|\})[^'\n]*\bfrom |^import |\bimport\(|\brequire\(|getBuiltinModule\()'([^']+)'/gm,
        ),
      ].map(([, target]) => [file, target.startsWith('.') ? path.posix.join(file, '..', target) : target]);
    }),
);
const OURS = IMPORTS.filter(([, target]) => target.startsWith('/') && target !== '/package.json');

const importing = (from: string, forbidden: RegExp) =>
  IMPORTS.filter(([file, target]) => file.startsWith(`/${from}/`) && forbidden.test(target));
const layerOf = (file: string) => LAYERS.findIndex((layer) => `${file}/`.startsWith(`/${layer}/`));

test('every file is in a layer, and imports none that comes after its own', () => {
  assert.ok(OURS.length > 1000);
  assert.deepEqual(
    OURS.filter(([file, target]) => layerOf(target) < 0 || layerOf(target) > layerOf(file)),
    [],
  );
});

test('the grammar does no I/O', () => {
  assert.deepEqual(importing('grammar', /^node:(?:fs|child_process|http)/), []);
});

test("the runtime imports neither the grammar nor the compiler's libraries", () => {
  assert.deepEqual(importing('runtime', /^\/grammar\/|^(?:chevrotain|ajv|tldts|commander|css-tree|vscode-)/), []);
});

test('the transport knows nothing of rules, and the pipeline nothing of sockets', () => {
  assert.deepEqual(importing('runtime/transport', /^\/runtime\/(?:engine|pipeline)\//), []);
  assert.deepEqual(importing('runtime/pipeline', /^node:(?:tls|https?|http2)$/), []);
});

test('no files import each other in a circle, and no sibling folders', () => {
  // An import counts between the two siblings at which the two paths part.
  const arrows = new Map<string, Set<string>>();
  for (const pair of OURS) {
    const [from, to] = pair.map((each) => each.split('/'));
    const depth = from.findIndex((part, index) => part !== to[index]) + 1;
    const [one, other] = [from, to].map((parts) => parts.slice(0, depth).join('/'));
    if (depth > 0) arrows.set(one, (arrows.get(one) ?? new Set()).add(other));
  }
  const cleared = new Set<string>();
  const visit = (place: string, trail: string[]) => {
    assert.ok(!trail.includes(place), [...trail.slice(trail.indexOf(place)), place].join(' imports '));
    if (!cleared.has(place)) for (const next of arrows.get(place) ?? []) visit(next, [...trail, place]);
    cleared.add(place);
  };
  for (const place of arrows.keys()) visit(place, []);
});

test('the built proxy holds no parser and no schema compiler', () => {
  const program = fs.readFileSync(path.join(ROOT, 'dist/privet-proxy.cjs'), 'utf8');
  assert.deepEqual(program.match(/performSelfAnalysis|chevrotain|addKeyword|unknown-action/gi), null);
});
