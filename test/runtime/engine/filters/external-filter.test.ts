import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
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

const LIMITS = { maxBytes: 1000, milliseconds: 500 };
const runLimited = (command: string) => runCommand(command, Buffer.from('body'), VARIABLES, LIMITS);

test('at the time limit a sleeping command is ended, with all that it started', async () => {
  const pipe = path.join(tempFolder({}), 'pipe');
  execFileSync('mkfifo', [pipe]);
  // The pipe ends only when the command's child has.
  const childEnded = fs.promises.readFile(pipe, 'latin1');
  await assert.rejects(runLimited(`(echo started; exec sleep 600) > '${pipe}' & wait`), /ran for more than 0.5 s/);
  assert.equal(await childEnded, 'started\n');
});

test('so is a command that computes without end', async () => {
  await assert.rejects(runLimited('while :; do :; done'), /ran for more than 0.5 s/);
});

test('the time in which a command may not run does not count', { skip: process.platform !== 'linux' }, async () => {
  assert.equal(
    String(await runLimited('(sleep 1; while kill -CONT $$; do sleep 1; done) >&- & kill -STOP $$; printf done')),
    'done',
  );
});
