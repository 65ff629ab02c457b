// Writes the corpus's large.action and large.abp.txt from its two lists: the same rules, without options, in both syntaxes.
import fs from 'node:fs';
import path from 'node:path';
import { corpusPath } from './corpus.ts';

const COMMENT_OR_PAGE_RULE = /^[![]|#[@?$]*#/;
/** Without one of these options a rule would mean something quite different. */
const NEEDS_ITS_OPTIONS = /domain=|popup|hide|csp|redirect|rewrite|removeparam|method=/;
const HOST_AND_PATH = /^\|\|([a-z\d][a-z\d.-]*[a-z\d])(?:\^\|?|(\/.*))$/;

const toRegex = (glob: string) =>
  glob.replace(/[.?+()[\]{}\\|*^#]/g, (sign, at) => {
    if (sign === '*') return '.*';
    if (sign === '^') return '(?:[^\\w%.-]|$)';
    return sign === '|' && at === glob.length - 1 ? '$' : `\\${sign}`;
  });

/** Gives nothing for a pattern that has no plain counterpart in an actions file. */
function toPrivoxy(pattern: string): string | undefined {
  const [, host, rest = ''] = HOST_AND_PATH.exec(pattern) ?? [];
  if (host) return `.${host}${toRegex(rest)}`;
  if (/^(?:\||:|\/.*\/$|$)/.test(pattern)) return undefined;
  return pattern.startsWith('/') ? `/(.*/)?${toRegex(pattern.slice(1))}` : `/.*${toRegex(pattern)}`;
}

const [blocks, exceptions] = [new Map<string, string>(), new Map<string, string>()];
for (const list of ['lists/easylist.txt', 'lists/easyprivacy.txt']) {
  for (const line of fs.readFileSync(corpusPath(list), 'utf8').split(/\r?\n/)) {
    const [rule, options = ''] = line.split('$');
    if (COMMENT_OR_PAGE_RULE.test(line) || NEEDS_ITS_OPTIONS.test(options) || /[^!-~]/.test(rule)) continue;
    const pattern = toPrivoxy(rule.replace(/^@@/, ''));
    if (pattern) (rule.startsWith('@@') ? exceptions : blocks).set(rule, pattern);
  }
}

const write = (name: string, lines: string[]) =>
  fs.writeFileSync(path.join(corpusPath('.'), name), `${lines.join('\n')}\n`);
write('large.abp.txt', [...blocks.keys(), ...exceptions.keys()]);
write('large.action', [
  '{+block{Listed in EasyList or EasyPrivacy.}}',
  ...blocks.values(),
  '{-block}',
  ...exceptions.values(),
]);
console.log(`${blocks.size + exceptions.size} rules`);
