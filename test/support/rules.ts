import assert from 'node:assert/strict';
import path from 'node:path';
import { type CompileOptions, compile } from '../../compiler/index.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { loadBundle } from '../../runtime/index.ts';
import { type Files, tempFolder } from './temp-folder.ts';

/** Compiles the files in their order, but for those that a file called `config` names, which it loads itself. */
export async function compileFiles(files: Files, options?: CompileOptions) {
  const folder = tempFolder(files);
  const named = [...String(files.config ?? '').matchAll(/^\s*(?:\w+file|blocklist)\s+(\S+)/gm)].map(
    (match) => match[1],
  );
  const inputs = Object.keys(files).filter((name) => !named.includes(name));
  const result = await compile(
    inputs.map((name) => path.join(folder, name)),
    options,
  );
  const diagnostics = result.diagnostics.map((each) => ({ ...each, file: path.relative(folder, each.file) }));
  return { ...result, diagnostics };
}

export async function bundleOf(files: Files, options?: CompileOptions) {
  const { bundle, diagnostics } = await compileFiles(files, options);
  assert.ok(bundle, diagnostics.map(({ file, line, message }) => `${file}:${line}: ${message}`).join('\n'));
  return bundle;
}

export const rulesetOf = async (files: Files) => openBundle(await bundleOf(files));

/** The rules as the library's users get them. */
export const rulesOf = async (files: Files) => loadBundle(await bundleOf(files));
