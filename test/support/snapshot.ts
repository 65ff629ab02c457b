import assert from 'node:assert/strict';
import fs from 'node:fs';

/** Holds `text` to the file that stands beside a test. `UPDATE_SNAPSHOTS=1` writes that file instead. */
export function assertSnapshot(testFile: string, text: string) {
  const file = testFile.replace(/\.test\.ts$/, '.snapshot.txt');
  if (process.env.UPDATE_SNAPSHOTS) fs.writeFileSync(file, text);
  assert.equal(text, fs.readFileSync(file, 'utf8'), `${file} differs; UPDATE_SNAPSHOTS=1 writes it anew`);
}
