import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export type Files = Record<string, string | Uint8Array>;

let root: string | undefined;

/** A new folder that holds `files`, and is removed when the process ends. */
export function tempFolder(files: Files = {}) {
  if (root === undefined) {
    const created = fs.mkdtempSync(path.join(os.tmpdir(), 'privet-test-'));
    process.on('exit', () => fs.rmSync(created, { recursive: true, force: true }));
    root = created;
  }
  const folder = fs.mkdtempSync(path.join(root, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return folder;
}
