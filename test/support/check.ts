import path from 'node:path';
import { checkProject } from '../../compiler/compile.ts';
import { formatDiagnostics } from '../../compiler/tools/report/text.ts';
import { type Files, tempFolder } from './temp-folder.ts';

/** What `privet check` finds in the files. Of a set with a `config`, that is the one input. */
export async function checkFiles(files: Files) {
  const folder = tempFolder(files);
  const inputs = ('config' in files ? ['config'] : Object.keys(files)).map((name) => path.join(folder, name));
  const { diagnostics } = await checkProject(inputs, { notes: true });
  const show = (shown = diagnostics) => formatDiagnostics(shown, { color: false }).replaceAll(folder + path.sep, '');
  return { diagnostics, show, codes: diagnostics.map(({ code }) => code) };
}
