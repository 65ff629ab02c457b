import assert from 'node:assert/strict';
import { isIP } from 'node:net';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseProxyHeader } from '../../../../runtime/transport/net/proxy-protocol.ts';
import { propertyOptions } from '../../../support/property.ts';
import { proxyHeaderV2 } from '../../../support/proxy-protocol.ts';

const parse = (text: string) => parseProxyHeader(Buffer.from(text, 'latin1'));
const port = fc.integer({ min: 0, max: 65535 });
const octets = fc.uint8Array({ minLength: 4, maxLength: 4 });

test('a header gives its client, however it is split and whatever follows it', () => {
  fc.assert(
    fc.property(octets, port, fc.boolean(), fc.uint8Array(), fc.uint8Array(), (address, from, isText, fields, rest) => {
      const host = address.join('.');
      const header = isText
        ? Buffer.from(`PROXY TCP4 ${host} 192.0.2.1 ${from} 8118\r\n`)
        : proxyHeaderV2(0x21, 0x11, [...address, 192, 0, 2, 1, from >> 8, from & 255, 0, 80, ...fields]);
      for (let end = 0; end < header.length; end++) assert.equal(parseProxyHeader(header.subarray(0, end)), undefined);
      const client = { host, port: from };
      assert.deepEqual(parseProxyHeader(Buffer.concat([header, rest])), { length: header.length, client });
    }),
    propertyOptions(),
  );
});

test('a damaged header is read within its bytes, or refused with a cause', () => {
  const headers = fc.constantFrom(
    Buffer.from('PROXY TCP6 2001:db8::1 ::1 1 2\r\n'),
    proxyHeaderV2(0x21, 0x21, Array(36).fill(1)),
  );
  fc.assert(
    fc.property(headers, fc.nat(), fc.nat(255), (header, place, byte) => {
      const damaged = Buffer.from(header);
      damaged[place % header.length] = byte;
      try {
        assert.ok((parseProxyHeader(damaged)?.length ?? 0) <= damaged.length);
      } catch (error) {
        assert.match((error as Error).message, /^its? .*PROXY/);
      }
    }),
    propertyOptions(),
  );
});

test('the two versions name any IPv6 client alike', () => {
  const groups = fc.array(fc.oneof(fc.constantFrom(0, 0, 0, 0xffff), port), { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(groups, (address) => {
      const bytes = address.flatMap((group) => [group >> 8, group & 255]);
      const binary = parseProxyHeader(proxyHeaderV2(0x21, 0x21, [...bytes, ...bytes, 0, 9, 0, 80]))?.client;
      assert.ok(isIP(binary?.host ?? ''));
      assert.deepEqual(
        parse(`PROXY TCP6 ${address.map((group) => group.toString(16)).join(':')} ::1 9 80\r\n`)?.client,
        binary,
      );
    }),
    propertyOptions(),
  );
});

test('an IPv6 client has the spelling that a socket would report', () => {
  assert.equal(parse('PROXY TCP6 2001:0DB8:0:0:0:0:0:7 ::1 1 2\r\n')?.client?.host, '2001:db8::7');
  assert.equal(parse('PROXY TCP6 ::ffff:c000:207 ::1 1 2\r\n')?.client?.host, '192.0.2.7');
  const block = [0x20, 1, 0xd, 0xb8, ...Array(11).fill(0), 7, ...Array(16).fill(0), 0, 9, 0, 80];
  assert.deepEqual(parseProxyHeader(proxyHeaderV2(0x21, 0x21, block))?.client, { host: '2001:db8::7', port: 9 });
});

test('UNKNOWN, LOCAL and addresses that are not IP name no client', () => {
  assert.deepEqual(parse('PROXY UNKNOWN anything\r\nGET'), { length: 24 });
  assert.deepEqual(parseProxyHeader(proxyHeaderV2(0x20, 0x11, Array(12).fill(1))), { length: 28 });
  assert.deepEqual(parseProxyHeader(proxyHeaderV2(0x21, 0x00, [])), { length: 16 });
  assert.deepEqual(parseProxyHeader(proxyHeaderV2(0x21, 0x31, Array(216).fill(1))), { length: 232 });
});

test('what the specification forbids is refused', () => {
  for (const bad of [
    'G',
    'PROXY TCP4 192.0.2.7 192.0.2.1 1 2\n',
    'PROXY TCP4 192.0.2.07 192.0.2.1 1 2\r\n',
    'PROXY TCP4 ::1 ::1 1 2\r\n',
    'PROXY TCP4 192.0.2.7 192.0.2.1 65536 2\r\n',
    'PROXY TCP4 192.0.2.7 192.0.2.1 01 2\r\n',
    'PROXY TCP4  192.0.2.7 192.0.2.1 1 2\r\n',
    `PROXY UNKNOWN ${'x'.repeat(100)}`,
    ...[proxyHeaderV2(0x11, 0x11, []), proxyHeaderV2(0x22, 0x11, []), proxyHeaderV2(0x21, 0x41, [])].map(String),
    String(proxyHeaderV2(0x21, 0x11, Array(11).fill(1))),
  ]) {
    assert.throws(() => parse(bad), /PROXY/, JSON.stringify(bad));
  }
});
