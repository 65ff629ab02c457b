// The engine beside @ghostery/adblocker, in one process and on the same rules. In each round both compile, load, warm up
// on three quarters of the URLs, and are timed on their first pass over the rest, which no cache of results can serve.
// A second pass is over URLs that are made from the rules, so that nearly each is blocked by a rule not yet decoded.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { FiltersEngine, Request } from '@ghostery/adblocker';
import { compile } from 'privet';
import { loadBundle } from 'privet/runtime';
import { corpusPath, corpusUrls } from '../support/corpus.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { atLeast, median, report } from './report.ts';
import { timed } from './timing.ts';

const ROUNDS = 5;
const REQUESTS_PER_PAGE = 32;
const RULES_PER_MADE_URL = 27;
const COSMETIC_RULE = /#[@?$]*#/;

const networkRules = ['easylist', 'easyprivacy']
  .flatMap((name) => fs.readFileSync(corpusPath(`lists/${name}.txt`), 'utf8').split('\n'))
  .filter((line) => !COSMETIC_RULE.test(line));
const warmUp = corpusUrls().filter((_, index) => index % 4 !== 0);
const unseen = corpusUrls().filter((_, index) => index % 4 === 0);
const madeUrls = networkRules
  .filter((_, index) => index % RULES_PER_MADE_URL === 0)
  .map(urlMatching)
  .filter((url) => /^https:\/\/[a-z\d.-]+\/[!-{]*$/.test(url));

function urlMatching(rule: string) {
  const pattern = rule
    .replace(/^@@|\|?\$[^$]*$|\|$/g, '')
    .replaceAll('*', 'x')
    .replaceAll('^', '/');
  return pattern.startsWith('||')
    ? `https://${pattern.slice(2)}`
    : `https://www.example.org/${pattern.replace(/^\//, '')}`;
}

/** `load` gives the function that says whether a URL is blocked. */
interface Engine {
  compile(file: string): Uint8Array | Promise<Uint8Array>;
  load(bytes: Uint8Array): (url: string, page: string | undefined) => boolean;
}

const ghostery: Engine = {
  compile: (file) => FiltersEngine.parse(fs.readFileSync(file, 'utf8'), { loadCosmeticFilters: false }).serialize(),
  load(bytes) {
    const engine = FiltersEngine.deserialize(bytes);
    return (url, sourceUrl) => engine.match(Request.fromRawDetails({ url, type: 'script', sourceUrl })).match;
  },
};

const privet: Engine = {
  compile: async (file) => (await compile([file])).bundle,
  load(bytes) {
    const rules = loadBundle(bytes);
    return (url, referer) => {
      const options = referer === undefined ? undefined : { headers: { referer, 'sec-fetch-dest': 'script' } };
      return rules.decide(url, options).actions.block !== undefined;
    };
  },
};

async function round(engine: Engine, file: string, withPages: boolean) {
  const compiled = await timed(() => engine.compile(file));
  const loaded = await timed(() => engine.load(compiled.result));
  const pageOf = (index: number) => `https://www.site${Math.floor(index / REQUESTS_PER_PAGE)}.example/`;
  const countBlocked = (urls: readonly string[]) =>
    urls.filter((url, index) => loaded.result(url, withPages ? pageOf(index) : undefined)).length;
  countBlocked(warmUp);
  const decided = await timed(() => countBlocked(unseen));
  const made = await timed(() => countBlocked(madeUrls));
  return {
    decide: (decided.ms * 1000) / unseen.length,
    decideMade: (made.ms * 1000) / madeUrls.length,
    size: compiled.result.length / 1e6,
    load: loaded.ms,
    compile: compiled.ms,
    blocked: decided.result + made.result,
  };
}

const MEASURES = {
  decide: ['One decision', 'µs'],
  decideMade: [`One decision, for ${madeUrls.length} URLs made from the rules`, 'µs'],
  size: ['Bundle size', 'MB'],
  load: ['Loading', 'ms'],
  compile: ['Compiling', 'ms'],
};

async function compare(title: string, files: { ours: string; theirs: string }, withPages: boolean, goals: object) {
  const rounds = { ours: [], theirs: [] };
  while (rounds.ours.length < ROUNDS) {
    rounds.theirs.push(await round(ghostery, files.theirs, withPages));
    rounds.ours.push(await round(privet, files.ours, withPages));
  }
  const medians = (key: string) => [rounds.ours, rounds.theirs].map((side) => median(side.map((each) => each[key])));
  const blocked = medians('blocked');
  assert.ok(Math.abs(blocked[0] - blocked[1]) <= unseen.length * 0.02, `the two block different URLs: ${blocked}`);
  report(
    `The engine against Ghostery's: ${title}`,
    Object.entries(MEASURES).map(([key, [what, unit]]) => {
      const [ours, theirs] = medians(key);
      const figure = `${(theirs / ours).toFixed(1)}× (${ours.toFixed(1)} ${unit} against ${theirs.toFixed(1)} ${unit})`;
      return { what, figure, goal: atLeast(theirs / ours, goals[key], '×') };
    }),
  );
}

const plain = { ours: corpusPath('large.action'), theirs: corpusPath('large.abp.txt') };
await compare('103,000 plain rules', plain, false, { decide: 4, decideMade: 4, size: 1.5, load: 0.75, compile: 1 });

const list = path.join(tempFolder({ 'list.txt': networkRules.join('\n') }), 'list.txt');
const goals = { decide: 3, decideMade: 3, size: 1.5, load: 1.5, compile: 1 };
await compare('EasyList and EasyPrivacy', { ours: list, theirs: list }, true, goals);
