import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { ANY_PORT, markedBundle, markedRules, startProxyProcess, startRun } from '../../support/device.ts';
import { closeAll } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';

afterEach(closeAll);

for (const [program, start, file, content] of [
  ['privet-proxy', startProxyProcess, 'rules.privet', markedBundle],
  ['privet run', startRun, 'user.action', markedRules],
] as const) {
  test(`${program} goes on reloading when its working folder is deleted or renamed, and made again`, async () => {
    const cwd = tempFolder({ [file]: await content(1) });
    const proxy = await start([file, ...ANY_PORT], { cwd });
    const makeAgain = async (mark: number) => {
      fs.mkdirSync(cwd);
      fs.writeFileSync(path.join(cwd, file), await content(mark));
      await proxy.serves(mark);
    };
    fs.rmSync(cwd, { recursive: true });
    await proxy.logs(/No update from/);
    await makeAgain(2);
    fs.renameSync(cwd, `${cwd}.old`);
    await makeAgain(3);
  });
}
