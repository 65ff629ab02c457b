// The loopback sites of the soak run, and the rules that both proxies apply to them.
import fs from 'node:fs';
import type http from 'node:http';
import { gzipSync } from 'node:zlib';
import { corpusPath } from '../../support/corpus.ts';
import { ours, startSite, web } from '../../support/inspected.ts';
import { startHttpOrigin } from '../../support/servers.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { configFor, SMALL_BODY, startWeb } from '../device-rules.ts';

export const DOWNLOAD = Buffer.alloc(2 ** 20, 'd');
/** V8 cannot finish this, so it takes a thread and re2. Each reload brings new threads, while the old ones end. */
const SLOW = { job: 's/(x+x+)+y/found/', page: `${'x'.repeat(60)}!y xxy` };
const ARTICLE = gzipSync(`<!doctype html><head></head><script>showAd()</script>${'<p>Text'.repeat(5000)}<p>End`);

function respond(request: http.IncomingMessage, response: http.ServerResponse) {
  const page = new URL(request.url ?? '', 'http://any.test').pathname;
  const send = (type: string, body: string | Buffer, headers = {}) =>
    response.writeHead(200, { 'content-type': type, ...headers }).end(body);
  if (page === '/echo') request.pipe(response);
  else if (page === '/slow') send('text/html', SLOW.page);
  else if (page === '/download') send('application/zip', DOWNLOAD);
  else if (page === '/article') send('text/html', ARTICLE, { 'content-encoding': 'gzip' });
  else send('text/html', gzipSync(SMALL_BODY), { 'content-encoding': 'gzip' });
}

export const plain = await startHttpOrigin(respond);
const secureIdentity = await web.identityOf('127.0.0.1');
export const secure = {
  'http/1.1': await startSite('http/1.1', respond, secureIdentity),
  // Node never takes the unsent data of a cancelled stream off its count of a session's memory.
  h2: await startSite('h2', respond, { ...secureIdentity, maxSessionMemory: 1_000_000 }),
};
const everythingElse = await startWeb();

/** EasyList, and a page rule of each kind for the articles. */
export const LIST = `${fs.readFileSync(corpusPath('lists/easylist.txt'), 'utf8')}
##.soak-generic
news.test,127.0.0.1##.soak-banner
news.test,127.0.0.1##p:has-text(Sponsored)
news.test,127.0.0.1##+js(set-constant, ads, false)
news.test,127.0.0.1##^script:has-text(showAd)
`;

/** A config that loads `files` and sends no request beyond these sites. */
export function soakConfig(files: readonly string[]) {
  const own = tempFolder({
    'own.filter': `FILTER: slow\n${SLOW.job}\n`,
    'own.action': `{+filter{slow}}\n${plain.authority}/slow\n{+https-inspection}\n${secure.h2.authority}\n${secure['http/1.1'].authority}\n`,
  });
  return [
    configFor([...files, `${own}/own.filter`, `${own}/own.action`], everythingElse.authority),
    'forward 127.0.0.1 .',
    `forward .news.test ${plain.authority}`,
    `ca-directory ${ours.folder}`,
    `trusted-cas-file ${web.certificateFile}`,
    `debug 1\ndebug 512\ndebug 1024\nlogdir ${tempFolder()}\nlogfile log\n`,
  ].join('\n');
}
