import assert from 'node:assert/strict';
import { Duplex } from 'node:stream';
import { test } from 'node:test';
import tls from 'node:tls';
import fc from 'fast-check';
import { readClientHello } from '../../../../runtime/transport/tls/client-hello.ts';
import { propertyOptions } from '../../../support/property.ts';

const hello = await new Promise<Buffer>((resolve) => {
  tls.connect({ servername: 'site.test', socket: new Duplex({ read() {}, write: (bytes) => resolve(bytes) }) });
});

test('a hello gives its name once all its records are there, however it is split into them', () => {
  const property = fc.property(
    fc.uniqueArray(fc.integer({ min: 6, max: hello.length - 1 })),
    fc.nat(),
    (cuts, seen) => {
      const places = [5, ...cuts.sort((a, b) => a - b), hello.length];
      const records = places.slice(1).map((to, index) => {
        const length = to - places[index];
        return Buffer.concat([Buffer.of(0x16, 3, 1, length >> 8, length & 0xff), hello.subarray(places[index], to)]);
      });
      const bytes = Buffer.concat(records);
      assert.deepEqual(readClientHello(Buffer.concat([bytes, Buffer.of(0x17)])), { name: 'site.test' });
      assert.equal(readClientHello(bytes.subarray(0, seen % bytes.length)), undefined);
    },
  );
  fc.assert(property, propertyOptions(200));
});

test('a damaged hello gives a fault, a plain name or nothing, and never throws', () => {
  const property = fc.property(
    fc.array(fc.tuple(fc.nat(hello.length - 1), fc.nat(255)), { minLength: 1 }),
    (changes) => {
      const bytes = Buffer.from(hello);
      for (const [at, byte] of changes) bytes[at] = byte;
      const result = readClientHello(bytes);
      if (result && 'name' in result) assert.match(result.name, /^[\w.-]+$/);
    },
  );
  fc.assert(property, propertyOptions(1000));
});
