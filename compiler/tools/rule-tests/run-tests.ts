import { displayText } from '../../../grammar/source/display-text.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import { withScheme } from '../../../runtime/engine/decide.ts';
import { withContext } from '../../../runtime/engine/request-context.ts';
import type { Ruleset } from '../../../runtime/engine/ruleset.ts';
import type { RequestFacts } from '../../../runtime/message/request-facts.ts';
import { parseTarget, type Target } from '../../../runtime/message/target.ts';
import { failure, quoteWhole, unreadableUrl } from './failures.ts';
import { isMet } from './level-needs.ts';
import { readTests, type TestedFile } from './read-tests.ts';
import { testHeader, testRedirect } from './request-tests.ts';
import {
  type Assertion,
  NO_CHANGE,
  REMOVAL,
  type RuleTest,
  SOME_CHANGE,
  type TestFailure,
  type TestResult,
} from './rule-test.ts';
import { SAMPLE_URL, tryFilter } from './try-filter.ts';
import { testActions, testBlock } from './url-tests.ts';

/** Where Privoxy's own tool sends the request of a header test. */
const HEADER_TEST_URL = 'http://p.p/show-request';
const EXPECTATION_KEYS = { redirect: 'Redirect Destination', header: 'Expect Header', filter: 'Expect Output' };

/** Runs the tests in the comments of `files` against the ruleset that was compiled from them. Nothing is sent. */
export async function runTests(files: readonly TestedFile[], ruleset: Ruleset): Promise<TestResult[]> {
  const { tests, needs } = readTests(files);
  const unmetLevels = new Set(needs.filter(({ need }) => !isMet(need, ruleset.settings)).map(({ level }) => level));
  const results: TestResult[] = [];
  for (const test of tests) {
    const reason = test.skip ?? whySkipped(test, unmetLevels);
    const failed = reason === undefined ? await run(test, ruleset) : undefined;
    if (reason !== undefined) results.push({ test, status: 'skipped', reason });
    else results.push(failed ? { test, status: 'failed', ...failed } : { test, status: 'passed' });
  }
  return results;
}

function whySkipped({ assertion, level }: RuleTest, unmetLevels: ReadonlySet<number>): string | undefined {
  if (assertion.kind === 'live') return 'needs a live proxy';
  if (assertion.kind === 'filter' && assertion.filter.kind === 'external-filter') return 'would run a command';
  return unmetLevels.has(level) ? 'its level needs other settings' : undefined;
}

async function run(test: RuleTest, ruleset: Ruleset): Promise<TestFailure | undefined> {
  const { assertion } = test;
  if (assertion.kind === 'live') return undefined;
  if (assertion.kind === 'malformed') return failure(assertion.reason);
  const url = assertion.url ?? (assertion.kind === 'header' ? HEADER_TEST_URL : SAMPLE_URL);
  const target = parseTarget(url.includes('://') ? url : `http://${url}`);
  if (!target) return unreadableUrl(url);
  const request = requestOf(test);
  if ('causes' in request) return request;
  if (assertion.kind === 'blocked' || assertion.kind === 'allowed') {
    return testBlock(ruleset, target, request, assertion.kind === 'blocked');
  }
  if (assertion.kind === 'actions') return testActions(ruleset, target, request, assertion.expected);

  const { expected } = assertion;
  if (expected === undefined) return failure(`the line "${EXPECTATION_KEYS[assertion.kind]} = …" is missing below it`);
  if (assertion.kind === 'redirect') return testRedirect(ruleset, target, request.headers ?? [], expected);
  if (assertion.kind === 'header')
    return testHeader(ruleset, target, request.headers ?? [], { ...assertion, expected });
  return testFilter(ruleset, target, { ...assertion, expected }, test);
}

function requestOf({ page, type }: RuleTest): RequestFacts | TestFailure {
  try {
    return withContext({}, { page: page && withScheme(displayText(page)), type: type && displayText(type) });
  } catch (error) {
    return failure(causeOf(error));
  }
}

async function testFilter(
  ruleset: Ruleset,
  target: Target,
  { filter, input, expected }: Extract<Assertion, { kind: 'filter' }> & { expected: string },
  { source }: RuleTest,
): Promise<TestFailure | undefined> {
  const output = await tryFilter(ruleset.filters, filter, input, target);
  const untouched = filter.kind.endsWith('-tagger') ? '' : input;
  const wanted = expected === NO_CHANGE ? untouched : expected === REMOVAL ? '' : expected;
  if (expected === SOME_CHANGE ? output !== untouched : output === wanted) return undefined;
  const text = `${filter.kind.toUpperCase()}: ${displayText(filter.name)}`;
  return {
    message: `${output === untouched ? 'nothing changes' : `it gives ${quoteWhole(output)}`}; expected ${quoteWhole(expected)}`,
    causes: [{ file: source.file, line: source.lineAt(filter.start), text }],
  };
}
