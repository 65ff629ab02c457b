import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, test } from 'node:test';
import { ANY_PORT, eventually, startRun } from '../support/device.ts';
import { Peer } from '../support/peer.ts';
import { startPrivoxy } from '../support/privoxy.ts';
import { head, KEEP_ALIVE, request } from '../support/proxy.ts';
import { closeAll, closeLater, freePort, startHttpOrigin, startRawServer } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

after(closeAll);

/** The requests of each connection. The site answers only 200, which is what Privoxy logs whatever a site answers. */
const VISITS = [
  ['GET http://a.test/', 'GET http://a.test/other', 'GET http://a.test/'],
  ['GET http://a.test/ads'],
  ['GET http://a.test/moved'],
  ['GET http://down.test/'],
  ['GET http://a.test/stalled'],
  ['GET http://a.test/empty'],
  ['GET http://p.p/'],
  ['DELETE http://a.test/'],
  ['CONNECT ads.test:443'],
  ['CONNECT a.test:443'],
];

async function visitAll(port: number) {
  for (const requests of VISITS) {
    const client = await Peer.connect(port);
    for (const [method, url] of requests.map((line) => line.split(' ')))
      await client.send(request(method, url)).readMessage();
    await client.end().readToEnd();
  }
}

/** Sizes differ, since the two have their own pages. Lines with equal counts come in any order. */
function statistics(log: string) {
  const flags = ['--statistics', '--strict-checks', '--host-statistics-threshold=1', '--url-statistics-threshold=1'];
  const text = execFileSync('privoxy-log-parser', flags, { input: log, encoding: 'utf8' });
  return text
    .split('\n')
    .filter((line) => !line.startsWith('Bytes of content'))
    .sort();
}

test("privoxy-log-parser --statistics counts our log as it counts Privoxy's", async () => {
  const web = await startHttpOrigin(({ url = '', socket }, response) => {
    if (url.endsWith('/empty')) socket.end();
    else if (!url.endsWith('/stalled')) response.writeHead(200, { 'Content-Length': 2 }).end('ok');
  });
  const tunnels = await startRawServer((socket) => socket.once('data', () => socket.end(head('HTTP/1.1 200 OK'))));
  const files = {
    config: [
      `${KEEP_ALIVE}socket-timeout 2\nactionsfile a.action`,
      `forward / ${web.authority}\nforward :443 ${tunnels.authority}\nforward down.test 127.0.0.1:${await freePort()}`,
      ...[1, 2, 8, 512, 1024, 8192].map((bit) => `debug ${bit}`),
    ].join('\n'),
    'a.action': '{+block{Advert.}}\n/ads\nads.test\n{+redirect{http://b.test/}}\n/moved\n',
  };
  const privoxy = await startPrivoxy(files);
  closeLater(privoxy.stop);
  const folder = tempFolder(files);
  const privet = await startRun(['config', ...ANY_PORT], { cwd: folder });
  await Promise.all([visitAll(privoxy.port), visitAll(privet.port)]);
  await privet.stop();
  const counted = statistics(privet.log);
  assert.ok(counted.includes(`Client requests total: ${VISITS.flat().length}`));
  await eventually(() => assert.deepEqual(counted, statistics(privoxy.log())));
});
