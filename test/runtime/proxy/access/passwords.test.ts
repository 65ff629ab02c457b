import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import { createPasswordCheck } from '../../../../runtime/proxy/access/password-check.ts';
import { formatPasswordFile, parsePasswordFile, withPassword } from '../../../../runtime/proxy/access/password-file.ts';
import { request } from '../../../support/proxy.ts';
import { savedForms } from '../../../support/saved-forms.ts';
import { scripted } from '../../../support/scripted.ts';
import { closeAll } from '../../../support/servers.ts';

afterEach(closeAll);

const entries = await withPassword(await withPassword(new Map(), 'ann', 'a:b c'), 'zoë', 'pässword');
const basic = (credentials: string, encoding?: BufferEncoding) =>
  `Basic ${Buffer.from(credentials, encoding).toString('base64')}`;

test('hashes are salted, and hold nothing of the password', async () => {
  assert.match(formatPasswordFile(entries), /^ann:\$scrypt\$ln=14,r=8,p=1\$\S{22}\$\S{43}\nzoë:\S+\n$/);
  assert.notEqual((await withPassword(entries, 'ann', 'a:b c')).get('ann'), entries.get('ann'));
});

for (const [form, bytes] of Object.entries(savedForms(`# Who may surf\n\n${formatPasswordFile(entries)}`))) {
  test(`a password file in ${form}`, () => assert.deepEqual(parsePasswordFile(bytes, 'users'), entries));
}

test('a faulty line is named, but never quoted', () => {
  const parse = (text: string) => () => parsePasswordFile(Buffer.from(text), 'users');
  assert.throws(parse('\nhunter2'), { message: 'users:2: a line must be USER:HASH' });
  assert.throws(parse('ann:hunter2'), { message: /^users:1: what follows the colon is not a hash/ });
  assert.throws(parse(formatPasswordFile(entries).replace('ln=14', 'ln=30')), { message: /^users:1: / });
  assert.throws(parse(formatPasswordFile(entries).repeat(2)), { message: 'users:3: this user is listed twice' });
});

test('a name that the file could not hold is refused', async () => {
  for (const user of ['', 'a:b', 'a\nb', '#a', ' a', 'a '])
    await assert.rejects(withPassword(entries, user, 'x'), /user name/);
  await assert.rejects(withPassword(entries, 'ann', ''), /empty/);
});

test('only the right password passes, and then without another hashing', async () => {
  const check = createPasswordCheck(entries);
  for (const wrong of ['', 'Bearer x', basic('ann'), basic('ann:a'), basic('bob:a:b c'), basic('zoë:a:b c')]) {
    assert.equal(await check(wrong), false, wrong);
  }
  for (const right of [basic('ann:a:b c'), basic('zoë:pässword'), basic('zoë:pässword', 'latin1')]) {
    assert.equal(await check(right), true);
    assert.equal(check(right), true);
  }
  assert.equal(await createPasswordCheck(new Map())(basic(':')), false);
});

test('guesses queue up to a bound, and keep out nobody who has logged in', async () => {
  const cheapHash = `$scrypt$ln=10,r=8,p=1$${'A'.repeat(22)}$${'A'.repeat(43)}`;
  const check = createPasswordCheck(new Map(entries).set('ann', cheapHash));
  await check(basic('zoë:pässword'));
  const guesses = Array.from({ length: 100 }, (_, index) => check(basic(`ann:${index}`)));
  assert.equal(guesses.filter((guess) => guess === false).length, 36);
  assert.equal(check(basic('zoë:pässword')), true);
  assert.ok(!(await Promise.all(guesses)).includes(true));
});

test("one client's guesses neither refuse nor delay another's first login", async () => {
  const cheapHash = `$scrypt$ln=10,r=8,p=1$${'A'.repeat(22)}$${'A'.repeat(43)}`;
  const check = createPasswordCheck(new Map(entries).set('ann', cheapHash));
  let hashed = 0;
  const guesses = Array.from({ length: 100 }, (_, index) => check(basic(`ann:${index}`), '192.0.2.1'));
  for (const guess of guesses) if (guess instanceof Promise) void guess.then(() => hashed++);
  assert.equal(await check(basic('zoë:pässword'), '192.0.2.2'), true);
  assert.equal(hashed, 1);
  await Promise.all(guesses);
});

test('the proxy asks for the password on every kind of request, and does not pass it on', async () => {
  const config = 'enable-proxy-authentication-forwarding 1';
  const { client, proxy, origin, url } = await scripted({ config }, { passwords: createPasswordCheck(entries) });
  const wrong = `Proxy-Authorization: ${basic('ann:no')}`;
  for (const text of [
    request('GET', url()),
    request('GET', 'http://p.p/', wrong),
    request('CONNECT', origin.authority),
  ]) {
    assert.match(await (await proxy.connect()).send(text).readToEnd(), /^HTTP\/1.1 407 .*Proxy-Authenticate: Basic/s);
  }
  assert.equal(origin.accepted, 0);
  client.send(`${request('POST', url(), `Proxy-Authorization: ${basic('ann:a:b c')}`, 'Content-Length: 2')}hi`);
  assert.doesNotMatch(await (await origin.next()).readThrough('\r\n\r\nhi'), /authorization/i);
});
