// The usual cases of a decision have quicker code. Each must give what the general code gives.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { pack } from '../../../../compiler/emit/pack.ts';
import { RecordWriter } from '../../../../compiler/emit/record-writer.ts';
import { isRuleDetails } from '../../../../runtime/engine/bundle/validators.generated.js';
import { decode } from '../../../../runtime/engine/format/decode.ts';
import { GivenHeaders } from '../../../../runtime/engine/given-headers.ts';
import { hostName, isWithin } from '../../../../runtime/engine/patterns/host-matcher.ts';
import { RuleRecords } from '../../../../runtime/engine/rules/rule-record.ts';
import { readUsualDetails } from '../../../../runtime/engine/rules/usual-details.ts';
import { findHeader } from '../../../../runtime/message/head.ts';
import { isNormal, parseTarget } from '../../../../runtime/message/target.ts';
import { propertyOptions } from '../../../support/property.ts';

const joined = (parts: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((chosen) => chosen.join(''));

const text = fc.string({ maxLength: 255, size: 'medium' });
const count = fc.oneof(fc.nat(300), fc.nat(0xffff));
const conditions = { glob: text, thirdParty: fc.boolean(), types: count, exception: fc.boolean() };
const usualDetails = fc.oneof(
  fc.tuple(fc.option(text), fc.tuple(count, fc.array(text, { minLength: 1, maxLength: 15 })), fc.constant(null)),
  fc.tuple(fc.option(text), fc.constant(null), fc.record({ list: fc.record(conditions, { requiredKeys: [] }) })),
);
const decoded = (bytes: Uint8Array) => decode('rule', bytes, isRuleDetails);

test('usual details are read as the decoder reads them', () => {
  const agrees = (details: unknown) => {
    const bytes = pack(details);
    assert.deepEqual(readUsualDetails(bytes, 0, bytes.length), decoded(bytes));
  };
  fc.assert(fc.property(usualDetails, agrees), propertyOptions(500));
});

test('damaged details are left to the decoder, or read as it reads them', () => {
  const agrees = (details: unknown, place: number, byte: number, cut: number) => {
    const bytes = Uint8Array.from(pack(details));
    bytes[place % bytes.length] = byte;
    const read = readUsualDetails(bytes, 0, bytes.length - cut);
    if (read !== undefined) assert.deepEqual(read, decoded(bytes.subarray(0, bytes.length - cut)));
  };
  fc.assert(fc.property(usualDetails, fc.nat(30), fc.nat(255), fc.nat(1), agrees), propertyOptions(2000));
});

test('a packed domain covers the hosts that its text covers', () => {
  const name = joined(['a', 'b', '.', '-', '.test'], 5).filter(Boolean);
  const agrees = (domain: string, subdomains: boolean, before: string, cut: number, after: string) => {
    const writer = new RecordWriter(['', '.test']);
    writer.add({ domain, subdomains, details: undefined }, false, 1);
    const records = new RuleRecords(writer.bytes, writer.endings, isRuleDetails);
    const host = before + domain.slice(cut) + after;
    const covers = subdomains ? isWithin(host, domain) : host === domain;
    assert.deepEqual(records.readIfCovering(0, host), covers ? records.read(0) : undefined);
  };
  const extra = joined(['a', '.', '\0', '!', '\xe1'], 2);
  const after = fc.oneof(fc.constant(''), extra);
  fc.assert(fc.property(name, fc.boolean(), extra, fc.nat(1), after, agrees), propertyOptions(3000));
});

test('a normal URL is read as any other, and needs no normalizing', () => {
  const agrees = (scheme: string, authority: string, path: string) => {
    const target = parseTarget(`${scheme}://${authority}/${path}`);
    if (!target || !isNormal(target)) return;
    const general = parseTarget(`${scheme.toUpperCase()}://${authority}/${path}`);
    assert.deepEqual({ ...general, url: target.url, normalUrl: target.url }, target);
    assert.equal(target.url, `${target.scheme}://${hostName(target.host)}${target.path}`);
    assert.match(target.url, /^[!-~]+$/);
    assert.equal(isNormal({ ...target, url: `${target.url}\xe9` }), false);
  };
  const authority = joined(['a', 'b.c', 'a', '.', 'A', ':80', '@', '?'], 3);
  const path = joined(['a', '/', '?', ' ', '\n', '\xe9'], 2);
  fc.assert(fc.property(fc.constantFrom('http', 'https', 'Http'), authority, path, agrees), propertyOptions(2000));
});

test('a header is found in an object as among its lines', () => {
  const value = joined(['a', ' ', ':', 'é'], 4);
  const names = fc.constantFrom('referer', 'Referer', 'REFERER', 'referrer', 'origin');
  const agrees = (headers: Record<string, string | string[] | undefined>) => {
    const given = new GivenHeaders(headers, undefined);
    assert.equal(given.findHeader('referer'), findHeader(given.headers, 'referer'));
  };
  const values = fc.oneof(value, fc.array(value, { maxLength: 2 }), fc.constant(undefined));
  fc.assert(fc.property(fc.dictionary(names, values), agrees), propertyOptions(500));
});
