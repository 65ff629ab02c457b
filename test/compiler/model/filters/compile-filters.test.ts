import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compileFilterText, VARIABLES } from '../../../support/regex.ts';
import { compileFiles, rulesetOf } from '../../../support/rules.ts';

function hintsOf(job: string) {
  const { regex, replacement, global, ...hints } = compileFilterText(`FILTER: f\n${job}`).filters[0].jobs[0];
  return hints;
}

test('each kind has its own names, and the first of a name wins, even if it is empty', async () => {
  const { filters } = await rulesetOf({
    'a.filter': 'CLIENT-HEADER-FILTER: same\ns/a/first/\nSERVER-HEADER-FILTER: same\n',
    'b.filter': 'CLIENT-HEADER-FILTER: same\ns/a/second/\nSERVER-HEADER-FILTER: same\ns/a/second/\n',
  });
  assert.equal(filters.filterLine('client-header-filter', 'same', 'a', VARIABLES), 'first');
  assert.equal(filters.filterLine('server-header-filter', 'same', 'a', VARIABLES), undefined);
  assert.equal(filters.has('filter', 'same'), false);
});

test('a body job says where it can start, what else it needs, and how far it can reach', () => {
  assert.deepEqual(hintsOf('s/<Blink>/x/'), { linear: true, starts: ['<blink>'], reach: { behind: 0, ahead: 7 } });
  assert.deepEqual(hintsOf('s/<img[^>]*doubleclick[^>]*>//'), {
    needs: [['doubleclick']],
    starts: ['<img'],
    reach: { behind: 0, ahead: 1, fence: '>'.charCodeAt(0) },
  });
  assert.deepEqual(hintsOf('s/\\w+jackpot//'), { needs: [['jackpot']] });
  assert.deepEqual(hintsOf('s/\\s+/ /'), {});
});

test('a redirect job is compiled, and a faulty one is a warning', async () => {
  const { filters } = await rulesetOf({ 'a.action': '{+redirect{s@^http:@https:@}}\n/\n' });
  assert.equal(filters.redirect('s@^http:@https:@', 'http://a.test/'), 'https://a.test/');
  const { diagnostics } = await compileFiles({ 'a.action': '{+redirect{s@(@x@}}\na.test\n' });
  assert.ok(diagnostics.some(({ code, severity }) => code === 'bad-redirect-job' && severity === 'warning'));
});
