// Programs that fit the bundle's schema, but that no compiler wrote.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { isJobs } from '../../../../runtime/engine/bundle/validators.generated.js';
import { createFilterLibrary } from '../../../../runtime/engine/filters/library.ts';
import type { JobProgram } from '../../../../runtime/engine/filters/program.ts';
import { MAX_SLOTS, OP, SET_WORDS } from '../../../../runtime/engine/regex/bytecode.ts';
import type { MatcherProgram } from '../../../../runtime/engine/regex/program.ts';
import { createTester } from '../../../../runtime/engine/regex/tester.ts';
import { propertyOptions } from '../../../support/property.ts';
import { complaintsDuring, VARIABLES } from '../../../support/regex.ts';
import { joined, regexSoup, subjects, words } from '../../../support/regex-cases.ts';

const ANY_BYTE = Array<number>(SET_WORDS).fill(-1);
const bytecode = (code: readonly number[], slots = 4, groups = 0) => ({ code: [...ANY_BYTE, ...code], groups, slots });

const count = fc.oneof(fc.nat(4), fc.constantFrom(255, 256, 2 ** 31 - 1));
const word = fc.oneof(
  { weight: 9, arbitrary: fc.nat(24) },
  { weight: 1, arbitrary: fc.constantFrom(-1, -2, 2 ** 31, -(2 ** 31), 2 ** 53) },
);
const literals = fc.array(joined(fc.constantFrom(...'abAB/\0\xe9\u01ff\ufffd'), 5, '', 1), { maxLength: 3 });
const needs = fc.array(literals, { maxLength: 2 });
const source = fc.oneof(regexSoup, words(String.raw`\C \B .\C (?:) (?<=\C) a|\B (?<n>a)`));

const regex = fc.oneof(
  fc.tuple(fc.array(word, { maxLength: 16 }), fc.nat(6), fc.nat(3)).map((parts) => bytecode(...parts)),
  fc.record(
    {
      source,
      ignoreCase: fc.boolean(),
      safeLength: fc.constantFrom(-1, 99),
      re2: fc.boolean(),
      leadingRun: source,
      needs,
      utf8: fc.boolean(),
    },
    { requiredKeys: ['source', 'ignoreCase', 'safeLength', 're2'] },
  ),
);
const piece = fc.oneof(
  fc.constantFrom('x', '\u20ac', { side: 'before' } as const),
  count,
  fc.record({ variable: count }),
);
const reach = fc.record({ behind: count, ahead: count, fence: count }, { requiredKeys: ['behind', 'ahead'] });
const job = fc.record(
  { regex, replacement: fc.array(piece, { maxLength: 3 }), global: fc.boolean(), needs, starts: literals, reach },
  { requiredKeys: ['regex', 'replacement', 'global'] },
);

function libraryOf(program: JobProgram) {
  const filters = (['filter', 'server-header-filter'] as const).map((kind) => ({
    kind,
    name: 'f',
    description: '',
    jobs: [program],
  }));
  const section = { filters, redirects: [] };
  assert.ok(section.filters.every(({ jobs }) => isJobs(jobs)));
  return createFilterLibrary(section);
}

test('any program gives an answer or gives up, as a pattern, on a line and on a body', async () => {
  const property = fc.asyncProperty(job, subjects, async (program, subject) => {
    const library = libraryOf(program);
    const complaints = await complaintsDuring(() => {
      assert.equal(typeof createTester(program.regex)(subject), 'boolean');
      assert.match(typeof library.filterLine('server-header-filter', 'f', subject, VARIABLES), /string|undefined/);
    });
    // An endless loop would only use up the longer budget of a body too.
    if (complaints.some((what) => what.endsWith('out of time'))) return;
    const body = await library.filterBody('filter', ['f'], Buffer.from(subject.repeat(30), 'latin1'), VARIABLES);
    assert.ok(body === undefined || Buffer.isBuffer(body));
  });
  await fc.assert(property, propertyOptions(300));
});

const ENDLESS_PROGRAMS: Record<string, MatcherProgram> = {
  'a jump to itself': bytecode([OP.jump, SET_WORDS]),
  'a choice that leads to itself': bytecode([OP.fork, SET_WORDS, OP.jump, SET_WORDS]),
  'a call of itself': bytecode([OP.call, SET_WORDS]),
  'a million groups in every match': bytecode([OP.match], MAX_SLOTS, MAX_SLOTS),
  'a run that starts far before the subject': bytecode([
    OP.back,
    -(2 ** 31),
    0,
    OP.note,
    2,
    OP.rewind,
    2,
    OP.run,
    0,
    -1,
    ...ANY_BYTE,
    OP.jump,
    SET_WORDS,
  ]),
};

for (const [name, program] of Object.entries(ENDLESS_PROGRAMS)) {
  test(`${name} comes to an end`, () => {
    const library = libraryOf({ regex: program, replacement: ['x'], global: true });
    assert.equal(library.filterLine('server-header-filter', 'f', 'a'.repeat(60_000), VARIABLES), undefined);
  });
}

test('a literal that is not made of bytes is never found', async () => {
  const library = libraryOf({ regex: bytecode([OP.match]), replacement: [], global: false, needs: [['\ufffd']] });
  assert.equal(await library.filterBody('filter', ['f'], Buffer.alloc(200, 0xfd), VARIABLES), undefined);
});
