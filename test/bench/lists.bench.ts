// Public block lists as they are.
import { corpusPath } from '../support/corpus.ts';
import { costOf, describeCost, generatedFile, madeUpDomain } from './compile-cost.ts';
import { atMost, report } from './report.ts';

const HEADERS = { 'sec-fetch-dest': 'script', referer: 'https://news.example.org/' };
const [easylist, easyprivacy] = ['lists/easylist.txt', 'lists/easyprivacy.txt'].map(corpusPath);
const perPage = (count: number) =>
  generatedFile('list', '[Adblock]', count, (index) => `.js$script,domain=${madeUpDomain(index)}`);

const rows = [];
for (const [what, inputs] of Object.entries({
  EasyList: [easylist],
  EasyPrivacy: [easyprivacy],
  both: [easylist, easyprivacy],
  '100 rules that differ only by `domain=`': [perPage(100)],
  '100,000 such rules': [perPage(100_000)],
})) {
  rows.push({ what, figure: describeCost(await costOf(inputs, HEADERS)) });
}
const hosts = await costOf(
  [generatedFile('hosts', '127.0.0.1 localhost', 1e6, (index) => `0.0.0.0 ${madeUpDomain(index)}`)],
  HEADERS,
);
report('Block lists', [
  ...rows,
  {
    what: 'a hosts file of a million names',
    figure: describeCost(hosts),
    goal: atMost(hosts.peakMegabytes, 1000, ' MB'),
  },
]);
