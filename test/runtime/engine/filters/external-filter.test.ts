import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { runCommand } from '../../../../runtime/engine/filters/external-filter.ts';
import { compileFilterText, VARIABLES } from '../../../support/regex.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

async function run(command: string, body = 'body', variables = VARIABLES) {
  const { library } = compileFilterText(`EXTERNAL-FILTER: e\n${command}`);
  return (await library.runExternal('e', Buffer.from(body, 'latin1'), variables, 1000))?.toString('latin1');
}

test('the body goes in, and the output comes back whatever the exit status', async () => {
  assert.equal(await run('LC_ALL=C tr a-z A-Z; echo noise >&2; exit 3', 'a\xff\0'), 'A\xff\0');
});

test('a command need not read its input', async () => {
  assert.equal(await run('printf done', 'x'.repeat(1_000_000)), 'done');
});

test('the request reaches the command through the environment alone', async () => {
  const url = 'http://a.test/$(echo run);`echo run`"\'';
  const command =
    'printf "%s " "$url" "$PRIVOXY_URL" "$PRIVOXY_PATH" "$PRIVOXY_HOST" "$PRIVOXY_ORIGIN" "$PRIVOXY_LISTEN_ADDRESS"';
  assert.equal(await run(command, 'body', { ...VARIABLES, url }), ` ${url} /page?q a.test 127.0.0.1 127.0.0.1:8118 `);
});

test("Privet's own settings do not reach it", async (t) => {
  process.env.PRIVET_EXAMPLE = 'secret';
  t.after(() => delete process.env.PRIVET_EXAMPLE);
  assert.equal(await run('printf "[$PRIVET_EXAMPLE]"'), '[]');
});

test('endless output is cut off', async () => {
  await assert.rejects(run('yes'), /wrote more than 1000 bytes/);
});

test('at the time limit the command is ended, with all that it started', async () => {
  const file = path.join(tempFolder({ beats: '' }), 'beats');
  const command = `for n in $(seq 600); do echo >> '${file}'; sleep 0.05; done & wait`;
  const limits = { maxBytes: 1000, milliseconds: 500 };
  await assert.rejects(runCommand(command, Buffer.from('body'), VARIABLES, limits), /ran for more than 0.5 s/);
  await sleep(200);
  const { size } = fs.statSync(file);
  await sleep(300);
  assert.equal(fs.statSync(file).size, size);
});
