import assert from 'node:assert/strict';
import { test } from 'node:test';
import { referencedFiles } from '../../../compiler/load/referenced-files.ts';
import { parseConfigSource } from '../../../grammar/config/parse-config.ts';
import { SourceText } from '../../../grammar/source/source-text.ts';

const CONFIG = `actionsfile my rules.action
trustfile replaced
confdir sub
blocklist 广告.txt
confdir /etc/privoxy
filterfile a.filter
trustfile /srv/trust`;

function filesOf(confdir?: string) {
  const source = new SourceText(CONFIG);
  const files = referencedFiles({ source, ast: parseConfigSource(source).ast }, { folder: 'home', confdir });
  return files.map(({ kind, path }) => `${kind} ${path}`);
}

test("confdir counts from the config's folder and for later lines only, and the last trust file wins", () => {
  assert.deepEqual(filesOf(), [
    'actions home/my rules.action',
    'list home/sub/广告.txt',
    'filters /etc/privoxy/a.filter',
    'trust /srv/trust',
  ]);
});

test('--confdir overrides every confdir line', () => {
  assert.deepEqual(filesOf('c'), [
    'actions c/my rules.action',
    'list c/广告.txt',
    'filters c/a.filter',
    'trust /srv/trust',
  ]);
});
