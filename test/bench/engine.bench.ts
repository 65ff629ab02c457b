// The engine beside @ghostery/adblocker, in one process, on the same 103,000 rules.
import fs from 'node:fs';
import { FiltersEngine, Request } from '@ghostery/adblocker';
import { compile } from 'privet';
import { loadBundle } from 'privet/runtime';
import { corpusPath, corpusUrls } from '../support/corpus.ts';
import { atLeast, report } from './report.ts';
import { alternate, deal } from './timing.ts';

const ROUNDS = 9;
let ourBytes: Uint8Array;
let theirBytes: Uint8Array;

const compiling = await alternate(
  ROUNDS,
  async () => {
    ourBytes = (await compile([corpusPath('large.action')])).bundle;
  },
  () => {
    theirBytes = FiltersEngine.parse(fs.readFileSync(corpusPath('large.abp.txt'), 'utf8')).serialize();
  },
);
const loading = await alternate(
  3 * ROUNDS,
  () => loadBundle(ourBytes),
  () => FiltersEngine.deserialize(theirBytes),
);

const [rules, engine] = [loadBundle(ourBytes), FiltersEngine.deserialize(theirBytes)];
const blocked = { ours: 0, theirs: 0 };
const hands = deal(corpusUrls(), ROUNDS + 2);
const decideAll = (first: number, rounds: number) =>
  alternate(
    rounds,
    (round) => {
      for (const url of hands[first + round]) if (rules.decide(url).actions.block) blocked.ours++;
    },
    (round) => {
      for (const url of hands[first + round]) if (engine.match(Request.fromRawDetails({ url })).match) blocked.theirs++;
    },
  );
// Two hands only warm the compilers up.
await decideAll(0, 2);
const deciding = await decideAll(2, ROUNDS);

const row = (what: string, { ours, theirs, ratio }, unit: string, scale: number, least: number) => ({
  what,
  figure: `${(ours * scale).toFixed(2)} ${unit} against ${(theirs * scale).toFixed(2)} ${unit}: ${ratio.toFixed(2)}×`,
  goal: atLeast(ratio, least, '×'),
});
const sizes = { ours: ourBytes.length, theirs: theirBytes.length, ratio: theirBytes.length / ourBytes.length };
report("The engine against Ghostery's, 103,000 rules", [
  row('one decision, on a new URL', deciding, 'µs', 1000 / hands[0].length, 3),
  row('bundle size', sizes, 'MB', 1e-6, 1.5),
  row('loading, checksum included', loading, 'ms', 1, 0.75),
  row('compiling, file to bytes', compiling, 'ms', 1, 0.7),
  { what: 'URLs blocked', figure: `${blocked.ours} against ${blocked.theirs}` },
]);
