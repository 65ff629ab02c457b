import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { compile } from '../../../../compiler/index.ts';
import { loadBundle } from '../../../../runtime/index.ts';
import { privetIn } from '../../../support/cli.ts';
import { ANY_PORT, startRun } from '../../../support/device.ts';
import { Peer } from '../../../support/peer.ts';
import { closeAll } from '../../../support/servers.ts';
import { tempFolder } from '../../../support/temp-folder.ts';
import { secureTunnel } from '../../../support/tls.ts';

afterEach(closeAll);

test('init subscribes to EasyList and EasyPrivacy without fetching them, and says what to do next', () => {
  const { run, read, folder } = privetIn({});
  const { status, stdout } = run('init', 'my rules');
  assert.equal(status, 0);
  assert.match(stdout, /privet run 'my rules'\n.*127\.0\.0\.1:8118/s);
  assert.deepEqual(fs.readdirSync(path.join(folder, 'my rules')).sort(), ['config', 'user.action']);
  const files = String(read('my rules/config')).match(/^(?:blocklist|actionsfile) .*/gm);
  assert.match(
    String(files),
    /^blocklist https:\S+\/easylist\.txt,blocklist https:\S+\/easyprivacy\.txt,actionsfile user\.action$/,
  );
});

test('init replaces nothing', () => {
  const { run, read } = privetIn({ 'a/config.txt': 'toggle 1\n', 'b/user.action': '# Mine\n', file: '' });
  const refused = run('init', 'a');
  assert.deepEqual(
    [refused.status, refused.stderr],
    [1, 'privet: a/config.txt exists already, so nothing was written\n'],
  );
  assert.equal(run('init', 'b', '--no-lists').status, 0);
  assert.equal(String(read('b/user.action')), '# Mine\n');
  assert.equal(run('init', 'b').status, 1);
  assert.match(run('init', 'file').stderr, /^privet: cannot make the folder file: /);
});

test('with --inspect the folder runs from anywhere with its own CA, and leaves banks and pinned programs alone', async () => {
  const { run, read, folder } = privetIn({});
  run('init', 'règles #1', '--inspect', '--no-lists');
  assert.match(run('check', '--strict', 'règles #1').stderr, /no problems/);
  const made = path.join(folder, 'règles #1');
  const rules = loadBundle((await compile([made])).bundle);
  const inspects = (host: string) => rules.decide(`https://${host}/`).actions['https-inspection'] === true;
  assert.deepEqual(['news.example', 'www.google.com', 'purchase.example'].map(inspects), [true, true, true]);
  const exempt = [
    'www.bankofamerica.com',
    'my.bank',
    'secure.chase.com',
    'www.hsbc.co.uk',
    'gateway.icloud.com',
    'chat.signal.org',
  ];
  assert.deepEqual(exempt.filter(inspects), []);

  const { port } = await startRun([made, ...ANY_PORT, '--admin', '127.0.0.1:0'], { cwd: tempFolder() });
  const { socket } = await secureTunnel(await Peer.connect(port), 'p.p:443', { ca: read('règles #1/CA/cacert.crt') });
  assert.equal(socket.authorized, true);
  socket.destroy();
});
