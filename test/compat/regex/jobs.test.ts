// Jobs against the real Privoxy, which in Debian has PCRE 8. Where PCRE2 differs, lowering.test.ts asks that instead.
import assert from 'node:assert/strict';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { afterEach, test } from 'node:test';
import fc from 'fast-check';
import { CaptureGroups, forEachItem } from '../../../grammar/pcre/walk.ts';
import { JOB_CASES } from '../../support/job-cases.ts';
import { startPrivoxy } from '../../support/privoxy.ts';
import { propertyOptions } from '../../support/property.ts';
import { compileFilterText, parse, runJobs, VARIABLES } from '../../support/regex.ts';
import { jobSoup, regexes, regexFlags, regexSoup, subjects } from '../../support/regex-cases.ts';
import { closeAll, closeLater, startHttpOrigin } from '../../support/servers.ts';

afterEach(closeAll);

type Trial = readonly [jobs: string, subject: string, ...rest: unknown[]];

/** Each trial's filter is switched on by a header of the request, so that all can have the same URL. */
async function throughPrivoxy(trials: readonly Trial[]) {
  const origin = await startHttpOrigin((request, response) => {
    const [, subject] = trials[Number(request.headers.trial)];
    response.setHeader('content-type', 'text/html').end(Buffer.from(subject, 'latin1'));
  });
  const filters = trials.map(([jobs], at) => `FILTER: f${at}\n${jobs}\n\n`).join('');
  const sections = trials.map((_, at) => `{+filter{f${at}}}\nTAG:^${at}$\n`).join('');
  const privoxy = await startPrivoxy({
    config: `actionsfile a.action\nfilterfile a.filter\nforward / ${origin.authority}`,
    'a.action': `{+client-header-tagger{trial}}\n/\n${sections}`,
    'a.filter': Buffer.from(`CLIENT-HEADER-TAGGER: trial\ns/^trial: //\n${filters}`, 'latin1'),
  });
  closeLater(privoxy.stop);

  const bodies: string[] = [];
  for (const trial of trials.keys()) {
    const options = { host: '127.0.0.1', port: privoxy.port, path: VARIABLES.url, headers: { host: 'a.test', trial } };
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      http.get({ ...options, agent: false }, resolve).on('error', reject);
    });
    bodies.push((await buffer(response)).toString('latin1'));
  }
  return bodies;
}

/** Calls, `\p{Ll}` where case is ignored, and a back-reference inside the group that it refers to. */
function differsInPcre2(regex: string) {
  const parsed = parse(regex);
  if (/\(\?1\)|\\p\{Ll\}/.test(regex) || 'fault' in parsed) return 'pattern' in parsed;
  const groups = new CaptureGroups(parsed.pattern);
  let inside = false;
  forEachItem(parsed.pattern.branches, (item) => {
    if (item.kind !== 'PcreReference' || item.use !== 'text') return;
    inside ||= groups.find(item.group).some(({ start, end }) => start < item.start && item.end < end);
  });
  return inside;
}

const BATCH = 500;

async function compare(trial: fc.Arbitrary<Trial>, count: number) {
  const runs = ([jobs]: Trial) =>
    compileFilterText(`FILTER: f\n${jobs}`).diagnostics.every(({ code }) => code !== 'unsupported-job');
  const all = fc.sample(trial, { ...propertyOptions(count), unbiased: true }).filter(runs);
  const differences: string[] = [];
  let changed = 0;
  while (all.length > 0) {
    const trials = all.splice(0, BATCH);
    for (const [at, expected] of (await throughPrivoxy(trials)).entries()) {
      const [jobs, subject] = trials[at];
      const actual = await runJobs(`${jobs}\n\n`, subject);
      if (actual !== expected) differences.push(JSON.stringify({ jobs, subject, expected, actual }));
      if (expected !== subject) changed++;
    }
    await closeAll();
  }
  assert.equal(differences.slice(0, 20).join('\n'), '');
  assert.ok(changed > count / 20, `only ${changed} bodies were changed`);
}

test('Privoxy gives the results that the unit tests expect', async () => {
  const cases = Object.values(JOB_CASES).flat();
  const bodies = await throughPrivoxy(cases);
  assert.deepEqual(
    cases.map(([jobs, subject], at) => [jobs, subject, bodies[at]]),
    cases,
  );
});

test('generated regexes replace the same text, with the same groups', async () => {
  // PCRE 8 has faults: a group under a possessive repeat stays set when its branch fails. It also overlooks
  // an (*ACCEPT) in a conditional group when it works out the shortest match.
  const faulty = /\)[*+]\+|\(\?\(.*ACCEPT/;
  const sound = regexes().filter((regex) => !faulty.test(regex) && !differsInPcre2(regex));
  const trial = fc.tuple(sound, regexFlags, subjects).map(([regex, flags, subject]): Trial => {
    const parsed = parse(regex, flags);
    const groups = Array.from({ length: 'pattern' in parsed ? parsed.pattern.groupCount : 0 }, (_, at) => at + 1);
    return [`s@${regex}@<$0${groups.map((group) => `,$${group}`).join('')}>@g${flags}`, subject];
  });
  await compare(trial, 2000);
});

test('the same regexes are valid, apart from the new syntax of PCRE2', async () => {
  // The first branch always matches, so the body changes just if the job was loaded.
  const oneLine = regexSoup.map((soup) => soup.replaceAll('#', '\\#').replaceAll('\n', ' '));
  const newInPcre2 = /\(\?[\w-]*[\^anr]|\\g\{?\+|\{[\d,]*[ ,]|\\p/;
  await compare(
    oneLine.filter((soup) => !newInPcre2.test(soup)).map((soup): Trial => [`s@\\Az|${soup}@valid@`, 'z']),
    2000,
  );
});

test('odd delimiters, escapes, references and options are read alike', async () => {
  await compare(fc.tuple(jobSoup, fc.constant('ab/A|b a.b\\')), 2000);
});
