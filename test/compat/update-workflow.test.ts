// Runs the shell steps of the example workflow in a git repository, as its runner would.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { promisify } from 'node:util';
import { parse } from 'yaml';
import { loadBundle } from '../../runtime/index.ts';
import { PRIVET, ROOT } from '../support/cli.ts';
import { listOf, startListHost } from '../support/list-host.ts';
import { closeAll } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

afterEach(closeAll);

test('the scheduled workflow updates, tests, commits and signs', async () => {
  const workflow = parse(fs.readFileSync(path.join(ROOT, 'docs/examples/update-lists.yml'), 'utf8'));
  const host = await startListHost({ '/ads.txt': listOf('a') });
  const [temporary, cwd] = [
    tempFolder(),
    tempFolder({
      config: `blocklist ${host.origin}/ads.txt\nactionsfile user.action\n`,
      'user.action': '{-block}\n# Blocked URL = http://a.test/\nb.test\n',
    }),
  ];
  const shell = (script: string, env = {}) =>
    promisify(execFile)('bash', ['-ec', `npx() { shift; "$NODE" "$PRIVET" "$@"; }\n${script}`], {
      cwd,
      env: { PATH: process.env.PATH, NODE: process.execPath, PRIVET, RUNNER_TEMP: temporary, ...workflow.env, ...env },
    });
  await shell(`git init -q --bare "$RUNNER_TEMP/origin" && git init -q -b main && git add .
    git -c user.name=Test -c user.email=test@example.org commit -qm Rules
    git remote add origin "$RUNNER_TEMP/origin" && git push -qu origin main && npx privet keygen -o "$RUNNER_TEMP/made"`);
  const [SIGNING_KEY, publicKey] = ['made.key', 'made.pub'].map((name) =>
    fs.readFileSync(path.join(temporary, name), 'utf8'),
  );

  for (const GITHUB_RUN_NUMBER of ['1', '2']) {
    fs.rmSync(path.join(cwd, 'site'), { recursive: true, force: true });
    for (const step of workflow.jobs.publish.steps) {
      if (step.run && step.run !== 'npm ci' && !step.if) await shell(step.run, { SIGNING_KEY, GITHUB_RUN_NUMBER });
    }
  }
  const rules = loadBundle(fs.readFileSync(path.join(cwd, 'site/rules.privet')), { publicKeys: [publicKey] });
  assert.deepEqual([rules.serial, Boolean(rules.decide('http://a.test/').actions.block)], [2, true]);
  assert.equal((await shell('git log --format=%s origin/main')).stdout, 'Update the subscribed lists\nRules\n');
  assert.doesNotMatch((await shell('git ls-files')).stdout, /checked\.json/);
});
