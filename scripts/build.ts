// Writes dist/: both programs, the three library entries, their type declarations and the licence notices.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { promisify } from 'node:util';
import { type BuildOptions, build } from 'esbuild';
import { CONSOLE_INPUTS } from '../compiler/console/assets.generated.js';
import { licenceNotices } from './build/licence-notices.ts';
import { compiledOnNeed, versionOnly } from './build/plugins.ts';

const ROOT = path.join(import.meta.dirname, '..');
const DIST = path.join(ROOT, 'dist');

const COMMON = {
  absWorkingDir: ROOT,
  outdir: DIST,
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  // Native addons cannot be bundled. Both are optional. Because all else is, @peculiar/x509 is a development dependency:
  // its packages' peer ranges can conflict, and then hang a user's `npm install`.
  external: ['re2', 'msgpackr-extract'],
  mainFields: ['module', 'main'],
  legalComments: 'none',
  metafile: true,
  logLevel: 'warning',
  plugins: [versionOnly(path.join(ROOT, 'package.json'))],
} satisfies BuildOptions;

const SELDOM_USED = /^(?:prom-client|socks|fzstd|\.\/x509\.ts)$/;
/** Every device needs these. Parsed apart, they lower the parser's peak memory, which the process would keep: 3 MB. */
const VALIDATORS = /^\.\/validators\.generated\.js$/;
const bundled = new Set(CONSOLE_INPUTS);

/** These share chunks, so each loads only what it uses, and a class is the same class through every entry. */
function buildToolchain() {
  return build({
    ...COMMON,
    entryPoints: {
      privet: 'compiler/cli/main.ts',
      'compile-thread': 'compiler/cli/serving/compile-thread.ts',
      'language-thread': 'compiler/console/language-thread.ts',
      'update-thread': 'compiler/update/update-thread.ts',
      index: 'compiler/index.ts',
      grammar: 'grammar/index.ts',
      runtime: 'runtime/index.ts',
    },
    format: 'esm',
    splitting: true,
    banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
  });
}

/**
 * One file without `import`, `export` or a `require` from outside. It runs wherever it is copied, whether Node takes it
 * for a module or a script.
 */
async function buildProxy() {
  const prologue = [
    '/*! Privet, MIT licence. THIRD-PARTY-NOTICES.txt, in its package, covers the packages bundled here. */',
    // V8 compiles a function in parentheses at once, and would read an arrow function twice.
    '(function () {',
    "'use strict';",
    // In a single executable, argv[1] is only the name by which it was called.
    "const isExecutable = process.getBuiltinModule('node:sea').isSea();",
    "const programFile = isExecutable ? process.execPath : process.getBuiltinModule('fs').realpathSync(process.argv[1]);",
    "const programUrl = process.getBuiltinModule('url').pathToFileURL(programFile).href;",
    "const require = process.getBuiltinModule('module').createRequire(programFile);",
  ];
  const result = await build({
    ...COMMON,
    entryPoints: { 'privet-proxy': 'runtime/service/cli/main.ts' },
    format: 'cjs',
    // Under this name Node starts it without the loader for modules, which is a tenth of the time to the first answer.
    outExtension: { '.js': '.cjs' },
    // For Node this entry is the whole package, packer and all.
    alias: { 'msgpackr/unpack': './node_modules/msgpackr/unpack.js' },
    minify: true,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'programUrl' },
    plugins: [...COMMON.plugins, ...[SELDOM_USED, VALIDATORS].map((filter) => compiledOnNeed(filter, COMMON, bundled))],
    banner: { js: prologue.join('\n') },
    footer: { js: '})();' },
  });
  // Node reads pure ASCII several times faster, and esbuild leaves other characters in tagged templates.
  const file = path.join(DIST, 'privet-proxy.cjs');
  const asEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/[^\0-\x7f]/g, asEscape));
  return result;
}

async function buildTypes() {
  const compiler = path.join(createRequire(import.meta.url).resolve('typescript/package.json'), '../bin/tsc');
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', path.join(DIST, 'types')];
  await promisify(execFile)(process.execPath, [compiler, ...flags], { cwd: ROOT });
  fs.rmSync(path.join(DIST, 'types/packaging'), { recursive: true, force: true });
}

fs.rmSync(DIST, { recursive: true, force: true });
const [toolchain, proxy] = await Promise.all([buildToolchain(), buildProxy(), buildTypes()]);
for (const file of Object.keys({ ...toolchain.metafile.inputs, ...proxy.metafile.inputs })) bundled.add(file);
fs.writeFileSync(
  path.join(DIST, 'THIRD-PARTY-NOTICES.txt'),
  licenceNotices([...bundled].map((file) => path.join(ROOT, file))),
);
