// What each header action does, at noon on 21 December 2026, to a client at 192.0.2.7 that asks for http://a.test/.
const DATE = 'Thu, 04 Oct 2007 09:56:35 GMT';

/** The actions, the lines that the client sends, and those that the server gets. */
export const REQUEST_EDITS: [string, string[], string[]][] = [
  ['', ['cookie: a', 'X-A: 1', 'Proxy-Connection: keep-alive', 'Proxy-Authorization: x'], ['cookie: a', 'X-A: 1']],
  ['', ['Referer: http://b.test/PRIVOXY-FORCE/x'], ['Referer: http://b.test/x']],
  ['', ['If-Modified-Since: Wed, 08 Jun 1955 12:00:00 GMT'], []],
  ['', ['Host:', 'X-Filter: No', 'Max-Forwards: 0', 'no colon'], ['X-Filter: No', 'Max-Forwards: 0', 'no colon']],
  ['+add-header{X-A: 2} +crunch-client-header{X-A}', ['X-A: 1'], ['X-A: 2']],
  ['+change-x-forwarded-for{BLOCK}', ['X-Forwarded-For: 10.0.0.1'], []],
  ['+change-x-forwarded-for{add}', ['X-Forwarded-For: 10.0.0.1'], ['X-Forwarded-For: 10.0.0.1, 192.0.2.7']],
  ['+change-x-forwarded-for{add}', [], ['X-Forwarded-For: 192.0.2.7']],
  ['+crunch-client-header{ack}', ['X-Track: 1', 'X-B: black', 'X-C: ACK'], ['X-C: ACK']],
  ['+crunch-client-header{fake} +hide-user-agent{fake}', ['User-Agent: real'], []],
  ['+crunch-if-none-match +crunch-outgoing-cookies', ['If-None-Match: "a"', 'COOKIE: a', 'Cookie2: b'], ['Cookie2: b']],
  ['+hide-accept-language{en} +hide-from-header{block}', ['accept-language: de', 'From: a@b'], ['Accept-Language: en']],
  ['+hide-accept-language{en} +hide-user-agent{x} +hide-referrer{forge}', [], []],
  ['+hide-user-agent{block}', ['User-Agent: a', 'ua-cpu: x86'], ['User-Agent: block']],
  ['+hide-if-modified-since{block}', [`If-Modified-Since: ${DATE}`], []],
  ['+hide-if-modified-since{0}', [`if-modified-since: ${DATE}`], [`If-Modified-Since: ${DATE}`]],
  ['+hide-if-modified-since{2}', [`If-Modified-Since: ${DATE}`], ['If-Modified-Since: Thu, 04 Oct 2007 09:57:36 GMT']],
  ['+hide-if-modified-since{-2}', [`If-Modified-Since: ${DATE}`], ['If-Modified-Since: Thu, 04 Oct 2007 09:55:34 GMT']],
  ['+hide-if-modified-since{2}', ['If-Modified-Since: my-tracking-id'], []],
  ['+hide-referrer{forge}', ['Referer: http://b.test/x'], ['Referer: http://a.test/']],
  ['+hide-referrer{http://c.test/}', ['Referer: http://b.test/x'], ['Referer: http://c.test/']],
  ['+hide-referrer{conditional-forge}', ['Referer: http://b.test/x'], ['Referer: http://a.test/']],
  ['+hide-referrer{conditional-block}', ['Referer: https://a.test:8/x'], ['Referer: https://a.test:8/x']],
  ['+hide-referrer{conditional-block}', ['Referer: http://a.test.evil.test/', 'Referer: http://a.test:1@b.test/'], []],
  ['+prevent-compression', ['Accept-Encoding: gzip', 'TE: gzip', 'Accept: */*'], ['Accept: */*']],
  [
    '+deanimate-gifs{last}',
    ['Range: bytes=5-', 'If-Range: "a"', 'Request-Range: bytes=0-9'],
    ['Request-Range: bytes=0-9'],
  ],
  ['', ['Range: bytes=5-'], ['Range: bytes=5-']],
];

const PAST = 'expires=Thu, 01-Jan-1970 00:00:01 GMT';
const SOON = 'Expires=Mon, 21 Dec 2026 12:05:00 GMT';
const FAR = 'expires=Fri, 01-Jan-2100 00:00:00 GMT';
const LIMIT = 'expires=Mon, 21-Dec-2026 12:10:00 GMT';

/** The actions, the line that the server sends, and what the client gets of it. */
export const RESPONSE_EDITS: [string, string, string?][] = [
  ['', 'Proxy-Authenticate: Basic'],
  ['+crunch-incoming-cookies +limit-cookie-lifetime{10}', 'set-cookie: a=b'],
  ['+crunch-server-header{ETag}', 'ETag: "a"'],
  ['+session-cookies-only', `Set-Cookie: a=b; ${FAR}; path=/`, 'Set-Cookie: a=b; path=/'],
  ['+session-cookies-only', `Set-Cookie: a=b; ${PAST}`, `Set-Cookie: a=b; ${PAST}`],
  ['+session-cookies-only', 'Set-Cookie: a=b;expires=never;secure', 'Set-Cookie: a=b;secure'],
  ['+session-cookies-only', 'Set-Cookie: a=b; Max-Age = 60; secure', 'Set-Cookie: a=b; secure'],
  ['+session-cookies-only', 'Set-Cookie: a=b; max-age=0', 'Set-Cookie: a=b; max-age=0'],
  ['+session-cookies-only', 'Set-Cookie: max-age=60; secure', 'Set-Cookie: max-age=60; secure'],
  ['+session-cookies-only', `Set-Cookie: a=b; ${PAST}; Max-Age=60; secure`, 'Set-Cookie: a=b; secure'],
  ['+limit-cookie-lifetime{0}', `Set-Cookie: a=b; ${SOON}; secure`, 'Set-Cookie: a=b; secure'],
  ['+limit-cookie-lifetime{10}', 'Set-Cookie: a=b', `Set-Cookie: a=b; ${LIMIT}`],
  ['+limit-cookie-lifetime{10}', `Set-Cookie: a=b; ${FAR}; secure`, `Set-Cookie: a=b; secure; ${LIMIT}`],
  ['+limit-cookie-lifetime{10} +session-cookies-only', `Set-Cookie: a=b; ${SOON}`, `Set-Cookie: a=b; ${SOON}`],
  ['+limit-cookie-lifetime{10}', 'Set-Cookie: a=b; Max-Age=601; secure', `Set-Cookie: a=b; secure; ${LIMIT}`],
  ['+limit-cookie-lifetime{10}', 'Set-Cookie: a=b; Max-Age=600', `Set-Cookie: a=b; Max-Age=600; ${LIMIT}`],
  [
    '+limit-cookie-lifetime{99999999999999}',
    'Set-Cookie: a=b',
    'Set-Cookie: a=b; expires=Fri, 31-Dec-9999 23:59:59 GMT',
  ],
  ['+content-type-overwrite{a/b}', 'content-type: text/html', 'Content-Type: a/b'],
  ['+content-type-overwrite{a/b}', 'Content-Type: text/plain', 'Content-Type: text/plain'],
  ['+content-type-overwrite{a/b} +force-text-mode', 'Content-Type: text/plain', 'Content-Type: a/b'],
  ['+hide-content-disposition{block}', 'Content-Disposition: attachment'],
  ['+hide-content-disposition{inline}', 'content-disposition: attachment', 'Content-Disposition: inline'],
  ['+overwrite-last-modified{block}', 'Last-Modified: x'],
  [
    '+overwrite-last-modified{reset-to-request-time}',
    'Last-Modified: x',
    'Last-Modified: Mon, 21 Dec 2026 12:00:00 GMT',
  ],
  ['+overwrite-last-modified{randomize}', 'Last-Modified: x'],
  [
    '+overwrite-last-modified{randomize}',
    'Last-Modified: Mon, 21 Dec 2026 10:00:00 GMT',
    'Last-Modified: Mon, 21 Dec 2026 11:00:01 GMT',
  ],
];

/** The actions, the path that is asked for, and where it leads. */
export const REDIRECTS: [string, string, string?][] = [
  ['+redirect{http://b.test/a b}', '/', 'http://b.test/a%20b'],
  ['+redirect{s@/old@/new@}', '/old?x', 'http://a.test/new?x'],
  ['+redirect{s@/old@/new@}', '/other'],
  ['+redirect{s@^http@ftp@}', '/'],
  ['+redirect{http://A.test/}', '/'],
  ['+fast-redirects{simple-check}', '/?u=http://b.test/?v=https://c.test/&w', 'https://c.test/&w'],
  ['+fast-redirects{simple-check}', '/?u=http%3A%2F%2Fb.test'],
  ['+fast-redirects{check-decoded-url}', '/?u=http%3A%2F%2Fb.test%2F%26x&y', 'http://b.test/&x'],
  ['+fast-redirects{check-decoded-url}', '/?u=http://b.test/%0d%0aSet-Cookie:a', 'http://b.test/%0D%0ASet-Cookie:a'],
  ['+fast-redirects{simple-check} +redirect{s@a.test/@b.test/?http://c.test/@}', '/', 'http://c.test/'],
];
