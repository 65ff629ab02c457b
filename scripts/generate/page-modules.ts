// Turns the code that runs in pages into a table of small modules, from which the proxy links what a page needs.
import fs from 'node:fs';
import path from 'node:path';
import { deflateSync } from 'node:zlib';
import { build } from 'esbuild';

const folder = path.join(import.meta.dirname, '../../runtime/pipeline/page-rules');
const ENTRY_FOLDERS = ['hiding', 'scriptlets', 'stand-ins'];

const entryPoints = ENTRY_FOLDERS.map((name) => path.join(folder, 'browser', name))
  .flatMap((each) => fs.readdirSync(each).map((file) => path.join(each, file)))
  .filter((file) => /^export default /m.test(fs.readFileSync(file, 'utf8')))
  .sort();

const { outputFiles } = await build({
  entryPoints,
  entryNames: '[name]',
  outdir: folder,
  bundle: true,
  splitting: true,
  format: 'esm',
  minify: true,
  write: false,
  // Televisions keep old browsers.
  target: 'es2018',
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
});

const names = outputFiles.map((file) => path.basename(file.path, '.js'));

/** `a as b,c` becomes `a:b,c` for an import, and `b:a,c` for an export. */
const members = (list: string, replacement: string) => list.replace(/([\w$]+) as ([\w$]+)/g, replacement);

/** Module number N becomes an expression for its exports, which finds its imports in `$$[M]`. */
const modules = outputFiles.map(({ text }, number) => {
  const imports: number[] = [];
  const body = text
    .replace(/import(?:\{([^}]*)\}from)?"\.\/([\w-]+)\.js";/g, (_, list: string | undefined, name: string) => {
      if (list === undefined) return '';
      imports.push(names.indexOf(name));
      return `var{${members(list, '$1:$2')}}=$$[${imports.at(-1)}];`;
    })
    .replace(/export\{([^}]*)\};\s*$/, (_, list: string) => `return{${members(list, '$2:$1')}}`);
  if (/<!--|<\/?script|[^ -~\t\n]/i.test(body)) throw new Error(`${names[number]} cannot stand in a script element`);
  return [names[number], `(()=>{${body}})()`, imports];
});

const packed = deflateSync(JSON.stringify(modules), { level: 9 }).toString('base64');
fs.writeFileSync(path.join(folder, 'modules.generated.js'), `export const PACKED_MODULES = '${packed}';\n`);
