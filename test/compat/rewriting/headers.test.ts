import { test } from 'node:test';
import { compareWithPrivoxy, type Traffic } from './side-by-side.ts';

const sending = (...lines: string[]): Traffic[] => lines.map((line) => ({ send: ['Host: a.test', line, 'X-Last: 1'] }));
const replying = (...lines: string[]): Traffic[] => lines.map((line) => ({ reply: [line, 'X-Last: 1'], body: 'text' }));

const BROWSER: Traffic = {
  send: [
    'host: a.test',
    'user-agent: Browser/1.0',
    'UA-CPU: x86',
    'accept-language: de',
    'Accept-Encoding: gzip',
    'TE: trailers',
    'referer: http://b.test/page',
    'from: me@b.test',
    'cookie: a=b',
    'Cookie: c=d',
    'If-None-Match: "tag"',
    'x-forwarded-for: 10.0.0.1',
    'Range: bytes=5-',
    'If-Range: "tag"',
    'Request-Range: bytes=0-5',
    'Proxy-Authorization: Basic eA==',
    'Proxy-Connection: keep-alive',
    'X-Filter: No',
  ],
  reply: [
    'content-type: text/html',
    'Content-Type: text/css',
    'content-disposition: attachment',
    'last-modified: Thu, 04 Oct 2007 09:56:35 GMT',
    'set-cookie: a=b',
    'Proxy-Authenticate: Basic',
    'ETag: "tag"',
  ],
  body: 'text',
};

const REFERRERS = sending(
  ...[
    'http://a.test/x',
    'https://a.test/',
    'http://a.test',
    'http://a.test:81/',
    'http://A.test/',
    'a.test/',
    'http://',
  ]
    .concat('http://b.test/?http://a.test/', 'http://a.test/PRIVOXY-FORCE/x', 'android-app://a.test/')
    .map((url) => `Referer: ${url}`),
).concat({ line: 'GET http://a.test:81/ HTTP/1.1', send: ['Referer: http://a.test/'] });

const DATES = [
  'Thu, 04 Oct 2007 09:56:35 GMT',
  'Thursday, 04-Oct-07 09:56:35 GMT',
  'thu, 4-october-2007 9:5:3',
  'Thu Oct  4 09:56:35 2007',
  'Thu, 04 Oct 07 09:56:35 GMT',
  'Thu, 04 Oct 2007 09:56:35 +0200; length=5',
  'Mon, 01 Jan 2525 00:00:00 GMT',
  'Thu, 01-Jan-68 00:00:00 GMT',
  'Thu, 01-Jan-69 00:00:00 GMT',
  'Thu, 32 Oct 2007 09:56:35 GMT',
  '04 Oct 2007 09:56:35 GMT',
  'Wed, 08 Jun 1955 12:00:00 GMT',
  'soon',
];

const inMinutes = (minutes: number) => new Date(Date.now() + minutes * 60_000).toUTCString();
const COOKIES = replying(
  ...DATES.map((date) => `Set-Cookie: a=b; expires=${date}; path=/`),
  `Set-Cookie: a=b; EXPIRES=${inMinutes(30)}`,
  `Set-Cookie: a=b;expires="${inMinutes(90)}";secure`,
  `Set-Cookie: a=b; expires=${DATES[0]}; expires=${inMinutes(90)}; secure`,
  'Set-Cookie: a=b; expires=; secure',
  'Set-Cookie: a=b; expires=',
  'Set-Cookie: expires=b; secure',
  'Set-Cookie: a=b;; x=expires=1;',
);

const TYPES = replying(
  ...['text/html', 'text/plain', 'TEXT/HTML', 'image/svg+xml', 'application/json'].map(
    (type) => `Content-Type: ${type}`,
  ),
).concat({ status: 'HTTP/1.1 206 Partial Content', reply: ['Content-Type: text/html'], body: 'text' });

/** Each is tried on a browser's request, on a bare one, and on the traffic given here. */
const ACTIONS: [string, Traffic[]?][] = [
  ['', REFERRERS],
  ['+add-header{X-A: 1} +add-header{Cookie: x} +add-header{no colon} +crunch-outgoing-cookies'],
  ['+change-x-forwarded-for{add}'],
  ['+change-x-forwarded-for{Block}'],
  ['+content-type-overwrite{a/b}', TYPES],
  ['+content-type-overwrite{a/b} +force-text-mode', TYPES],
  ['+crunch-client-header{ookie} +crunch-server-header{tag}'],
  ['+crunch-client-header{host:} +crunch-server-header{content-}'],
  ['+crunch-if-none-match +crunch-incoming-cookies +session-cookies-only'],
  ['+deanimate-gifs{first}'],
  ['+downgrade-http-version', [{ line: 'GET http://a.test/ HTTP/1.0', status: 'HTTP/1.0 200 OK' }]],
  ['+hide-accept-language{block} +hide-from-header{block} +hide-content-disposition{block}'],
  ['+hide-accept-language{en} +hide-from-header{x@y} +hide-content-disposition{inline}'],
  ['+hide-if-modified-since{block}', sending(`If-Modified-Since: ${DATES[0]}`)],
  ['+hide-if-modified-since{0}', sending(...DATES.map((date) => `if-modified-since: ${date}`))],
  ['+hide-referrer{block}'],
  ['+hide-referrer{Forge}', REFERRERS],
  ['+hide-referrer{conditional-block}', REFERRERS],
  ['+hide-referrer{conditional-forge}', REFERRERS],
  ['+hide-referrer{anything}'],
  ['+hide-user-agent{Other/2.0} +crunch-client-header{Browser}'],
  ['+limit-cookie-lifetime{60}', COOKIES],
  ['+limit-cookie-lifetime{0}', COOKIES],
  ['+session-cookies-only', COOKIES],
  ['+overwrite-last-modified{block}'],
  ['+overwrite-last-modified{reset-to-request-time}'],
  ['+overwrite-last-modified{nonsense}'],
  ['+prevent-compression'],
];

for (const [actions, more = []] of ACTIONS) {
  test(`{${actions}}`, () => compareWithPrivoxy({ actions: `{${actions}}\n/` }, [BROWSER, {}, ...more]));
}

test('a randomized date that is already now, or cannot be read', () =>
  compareWithPrivoxy(
    { actions: '{+overwrite-last-modified{randomize}}\n/' },
    replying(`Last-Modified: ${inMinutes(0)}`, 'Last-Modified: soon'),
  ));

const CONNECTIONS: Traffic[] = [
  {},
  ...sending('Connection: keep-alive', 'Proxy-Connection: keep-alive'),
  { send: ['Connection: close'], reply: ['Connection: keep-alive'] },
  ...sending('Keep-Alive: 20', 'Keep-Alive: 30', 'Keep-Alive: max=3, timeout=20', 'Keep-Alive: soon'),
  ...replying('Connection: close', 'Connection: keep-alive', 'Proxy-Connection: keep-alive'),
  { line: 'GET http://a.test/ HTTP/1.0', status: 'HTTP/1.0 200 OK' },
  { line: 'GET http://a.test/ HTTP/1.0', send: ['Connection: keep-alive'], reply: ['Connection: keep-alive'] },
];

const HOPS = ['TRACE', 'options', 'GET'].flatMap((method) =>
  ['0', '1', '2', '-1', 'x'].map((hops) => ({
    line: `${method} http://a.test/ HTTP/1.1`,
    send: [`Max-Forwards: ${hops}`],
  })),
);

const CONFIGS: [string, Traffic[]][] = [
  ['', [...CONNECTIONS, ...HOPS, ...sending('Expect: more'), { send: ['Host:'] }]],
  ['keep-alive-timeout 30', CONNECTIONS],
  ['enable-proxy-authentication-forwarding 1', [BROWSER]],
  ['client-header-order Cookie Connection TE X-Absent Host', [BROWSER, {}]],
  [
    'accept-intercepted-requests 1',
    [{ line: 'GET /x HTTP/1.1', send: ['Host: b.test:81'] }, { line: 'GET / HTTP/1.1' }],
  ],
];

for (const [config, traffic] of CONFIGS)
  test(`with the config "${config}"`, () => compareWithPrivoxy({ config }, traffic));

const CLIENT_JOBS = [
  's/Browser|Fake|added/Filtered/',
  's/^cookie.*//i',
  's/^TE: .*/$0\\r\\nX-New: 1/',
  's|^X-Forwarded-For: .*|X-Where: $host $path $url $origin|iD',
  's@^GET http://a.test/@GET http://b.test:81/moved@',
  's@^GET (.*) HTTP/1.1@POST $1 HTTP/1.0@',
  's@^GET http:@GET https:@',
  's@^GET@FETCH@',
  's@HTTP/1.1@HTTP/2@',
];

for (const job of CLIENT_JOBS) {
  const actions = '{+client-header-filter{f} +hide-user-agent{Fake} +add-header{X-A: added}}\na.test\n{+block}\nb.test';
  const filters = `CLIENT-HEADER-FILTER: f\n${job}`;
  test(`the client header filter ${job}`, () => compareWithPrivoxy({ actions, filters }, [BROWSER, {}]));
}

for (const job of ['s/text\\/html/image\\/png/', 's/^ETag.*//', 's/^ETag.*/$0\\r\\nX-New: 1/', 's/200 OK/404 Gone/']) {
  const actions = '{+server-header-filter{f} +filter{f}}\n/';
  const filters = `SERVER-HEADER-FILTER: f\n${job}\nFILTER: f\ns/text/changed/`;
  for (const config of ['', 'enable-remote-http-toggle 1']) {
    test(`the server header filter ${job} with the config "${config}"`, () =>
      compareWithPrivoxy({ actions, filters, config }, [BROWSER]));
  }
}
