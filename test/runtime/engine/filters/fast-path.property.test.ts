// The prefilter, the windows and the skipping of jobs only save work.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { lowerAscii } from '../../../../runtime/base/byte-string.ts';
import { LineFilter } from '../../../../runtime/engine/filters/line-filter.ts';
import { LiteralScanner } from '../../../../runtime/engine/filters/literal-scanner.ts';
import type { JobProgram } from '../../../../runtime/engine/filters/program.ts';
import { propertyOptions } from '../../../support/property.ts';
import { compileFilterText, complaintsDuring, VARIABLES } from '../../../support/regex.ts';
import { joined, regexFlags, words } from '../../../support/regex-cases.ts';

const RARE = words('<qz <qz <QZ jx= jx zq> qzjx \xe9\xfe');
const TEXT = fc.oneof(RARE, RARE, fc.constantFrom(...'<>\n\n "aab'), fc.constant(' plain words '.repeat(12)));
const ITEM = fc.oneof(
  RARE,
  RARE,
  words(
    String.raw`[^>]* [^>]*? [^<]+ .* .*? .{0,3} \s* \w+ a? > > \n ^ $ \b \B \z \A \K (a|b)* (<qz|jx) (jx=)? [jq][xz]`,
  ),
  words(String.raw`(?=.*jx) (?![^>]*zq>) (?!a) (?<=a) (?<!\n.) (?<=jx=) (?<=^a) (["a])[^>]*\1 (?:[^>]*>){2} | $host`),
);
const job = fc
  .tuple(
    fc.oneof(RARE, ITEM),
    joined(ITEM, 4),
    joined(fc.oneof(RARE, words('$0 $+ q z j x < >')), 2),
    regexFlags,
    words('g g D gD'),
  )
  .map(([first, rest, replacement, flags, options]) => `s/${first}${rest}/${replacement}/${flags}${options}`);
const page = joined(TEXT, 60, '', 1);

/** Every job searches all of the text, from every position. */
function plainly(jobs: readonly JobProgram[], text: string) {
  const bare = jobs.map((each) => ({ ...each, regex: { ...each.regex, leadingRun: '', needs: [] } }));
  return new LineFilter('filter', 'plain', bare).apply(text, VARIABLES);
}

test('a body comes out as if every job had searched all of it', async () => {
  const filtersOfJobs = fc.array(joined(job, 3, '\n', 1), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(
    filtersOfJobs,
    fc.array(page, { minLength: 3, maxLength: 3 }),
    async (blocks, pages) => {
      const { filters, library } = compileFilterText(blocks.map((jobs, at) => `FILTER: f${at}\n${jobs}\n`).join(''));
      const [names, jobs] = [filters.map(({ name }) => name), filters.flatMap((filter) => filter.jobs)];
      for (const text of pages) {
        let expected: string | undefined;
        const complaints = await complaintsDuring(() => {
          expected = plainly(jobs, text);
        });
        // A case in which a regex gives up says nothing.
        if (complaints.length > 0) return;
        const filtered = await library.filterBody('filter', names, Buffer.from(text, 'latin1'), VARIABLES);
        assert.equal(filtered?.toString('latin1'), expected);
      }
    },
  );
  await fc.assert(property, propertyOptions(200));
});

test('no tagger that matches a line is left out of its candidates', () => {
  const anchored = job.map((text) => text.replace('s/', 's/^'));
  const tagger = joined(fc.oneof(job, anchored), 2, '\n', 1);
  const property = fc.property(
    // Fewer than 16 are picked by a line's first byte, and more by a scan.
    fc.array(tagger, { minLength: 14, maxLength: 17 }),
    joined(TEXT, 8),
    (blocks, line) => {
      const kind = 'client-header-tagger';
      const { filters, library } = compileFilterText(
        blocks.map((jobs, at) => `${kind.toUpperCase()}: f${at}\n${jobs}\n`).join(''),
      );
      const names = filters.map(({ name }) => name);
      const candidates = library.candidates(kind, names, line);
      for (const { name, jobs } of filters) assert.ok(candidates.includes(name) || plainly(jobs, line) === undefined);
    },
  );
  fc.assert(property, propertyOptions(50));
});

test('the scanner finds every literal at every position, also across the chunks of the prefilter', () => {
  const characters = fc.constantFrom(...'abAqQz@`[{<\0 \xe9\xc9');
  const literals = fc.uniqueArray(joined(characters, 7, '', 1).map(lowerAscii), { maxLength: 200, size: 'max' });
  const padding = fc.oneof(fc.nat(200), fc.integer({ min: 16_300, max: 16_400 }));
  const property = fc.property(literals, padding, joined(characters, 100), (wanted, padded, end) => {
    const text = `${'-'.repeat(padded)}${wanted.slice(0, 9).join('').toUpperCase().replaceAll('\xc9', '\xe9')}${end}`;
    const found = new Set<string>();
    const collector = { wants: () => true, found: (literal: number, at: number) => found.add(`${literal}@${at}`) };
    new LiteralScanner(wanted).scan(Buffer.from(text, 'latin1'), 0, text.length, collector);

    const lowered = lowerAscii(text);
    const expected = new Set<string>();
    for (const [index, literal] of wanted.entries()) {
      for (let at = lowered.indexOf(literal); at >= 0; at = lowered.indexOf(literal, at + 1))
        expected.add(`${index}@${at}`);
    }
    assert.deepEqual([...found].sort(), [...expected].sort());
  });
  fc.assert(property, propertyOptions(150));
});
