import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { parseInput } from '../../load/parse-input.ts';
import { referencedFiles } from '../../load/referenced-files.ts';

const RULE_FILE = /\.(?:action|filter)$|^trust(?:\.txt)?$/i;
const CONFIG_FILE = /^config(?:\.txt)?$|\.conf(?:ig)?$/i;

/**
 * The actions, filter, config and trust files in a folder and below it, known by their names or because a config there
 * names them. Hidden files, `node_modules` and symbolic links are left out.
 */
export async function ruleFilesIn(folder: string): Promise<string[]> {
  const all = await filesBelow(folder);
  const wanted = new Set<string>();
  for (const file of all) {
    const name = path.basename(file);
    if (RULE_FILE.test(name)) wanted.add(path.resolve(file));
    const config = CONFIG_FILE.test(name) ? await parseInput(file).catch(() => undefined) : undefined;
    if (config?.kind !== 'config') continue;
    wanted.add(path.resolve(file));
    for (const named of referencedFiles(config, { folder: path.dirname(file) })) {
      if (named.kind !== 'list') wanted.add(path.resolve(named.path));
    }
  }
  return all.filter((file) => wanted.has(path.resolve(file)));
}

async function filesBelow(folder: string): Promise<string[]> {
  const files: string[][] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    const place = path.join(folder, entry.name);
    if (entry.isDirectory()) files.push(await filesBelow(place));
    else if (entry.isFile()) files.push([place]);
  }
  return files.flat().sort();
}
