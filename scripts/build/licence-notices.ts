import fs from 'node:fs';
import path from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
const NOTICE_FILE = /^(?:licen[cs]e|notice|copyright)/i;

/** The licence texts of the packages that these bundled files come from. */
export function licenceNotices(files: readonly string[]): string {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file) ?? []));
  const notices = [...folders].map(noticeOf).sort();
  return ['The files in this folder contain the following packages.\n', ...notices].join(`\n${'='.repeat(80)}\n\n`);
}

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const texts = fs
    .readdirSync(folder)
    .filter((file) => NOTICE_FILE.test(file))
    .map((file) => `${fs.readFileSync(path.join(folder, file), 'utf8').trim()}\n`);
  return [`${name} ${version}${license ? ` (${license})` : ''}\n`, ...texts].join('\n');
}
