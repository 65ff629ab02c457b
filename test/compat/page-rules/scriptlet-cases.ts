import { html, type PageCase, type PageCases } from './harness.ts';

/** Each of `scripts` is a script element. They report through `log`, and `tries` logs whether its function throws. */
function logs(
  calls: string,
  scripts: string[],
  expected: unknown[],
  body = '',
  more: Partial<PageCase> = {},
): PageCase {
  const start =
    'var seen = [], log = (...values) => seen.push(...values), tries = (f) => { try { f(); log("ok") } catch (e) { log(e.name) } }';
  const page = html(body + [start, ...scripts].map((code) => `<script>${code}</script>`).join(''));
  return { rules: calls.replace(/^.+$/gm, 'SITE##+js($&)'), page, observe: 'seen', expected, ...more };
}

const ABORTED = 'ReferenceError';
const afterLoad = (code: string) => `addEventListener('load', () => setTimeout(() => { ${code} }, 200))`;

export const SCRIPTLET_CASES: PageCases = {
  'abort-on-property-read': logs(
    'abort-on-property-read.js, one\naopr, lib.deep.two',
    [
      'tries(() => window.one = 1); tries(() => one); window.lib = {}; lib.deep = { two: 2, three: 3 }; tries(() => lib.deep.two); log(lib.deep.three)',
    ],
    ['ok', ABORTED, ABORTED, 3],
  ),
  'an abort is not reported to the page': logs(
    'aopr, one',
    [
      "addEventListener('error', (e) => e.defaultPrevented || log(e.message.includes('real')))",
      'one; log("went on")',
      'throw new Error("real")',
    ],
    [true],
  ),
  'abort-on-property-write': logs(
    'aopw, one\naopw, missing.two\nabort-on-property-write, declared',
    [
      'tries(() => window.one); tries(() => window.one = 1); window.missing = {}; tries(() => missing.two = 1)',
      'function declared() {} log("declared")',
    ],
    ['ok', ABORTED, 'ok'],
  ),
  'abort-current-script': logs(
    'acs, Math.abs, /bad\\d/\nacis, atob, , /ad\\.js/\nabort-current-script, isNaN, secret',
    [
      'tries(() => Math.abs(1)) // bad1',
      'tries(() => Math.abs(1)); tries(() => atob(""))',
      `document.write('<script src=/ad.js><\\/script><script src="data:text/javascript;base64,${btoa('tries(() => isNaN(1)) // secret')}"><\\/script>')`,
    ],
    [ABORTED, 'ok', 'ok', ABORTED, ABORTED],
    '',
    { files: { '/ad.js': 'tries(() => atob(""))' } },
  ),
  'abort-on-stack-trace': logs(
    'aost, Math.abs, detector\naost, Math.sin, inlineScript\naost, lib.f, !good\nabort-on-stack-trace, Math.cos',
    [
      'function detector() { Math.abs(1) } function good() { lib.f } window.lib = { f: 1 }',
      'tries(detector); tries(() => Math.abs(1)); tries(() => Math.sin(1)); tries(good); tries(() => lib.f); tries(() => Math.cos(1))',
      "document.write('<script src=/outer.js><\\/script>')",
    ],
    [ABORTED, 'ok', ABORTED, 'ok', ABORTED, 'ok', 0],
    '',
    { files: { '/outer.js': 'setTimeout(() => log(Math.sin(0)))' } },
  ),
  'set-constant: values': logs(
    "set, a, undefined\nset, b, null\nset, c, true\nset, d, ''\nset, e, emptyArr\nset, f, {}\nset, g, trueFunc\nset, h, -7\nset, i, 40000\nset, j, text\nset, k, throwFunc\nset, l, noopFunc",
    [
      'a = b = 1; log(typeof a, b, c, d, e, f, g(), h, typeof i, typeof j, typeof l()); try { k() } catch { log("threw") }',
    ],
    ['undefined', null, true, '', [], {}, true, -7, 'undefined', 'undefined', 'undefined', 'threw'],
  ),
  'set-constant: writes, chains and options': logs(
    'set-constant, a, 1\nset, b, 1\nset, s.x.one, false\nset, s.x.two, 0\nset, Object.prototype.ads, false\nset, c, true, , as, function\nset, d, 1, , runAt, complete\nset, e, true, as, function',
    [
      "var a = 2; b = 'text'; log(a, b); s = { x: { one: true, two: 2 } }; log(s.x.one, s.x.two, ({}).ads, typeof d, typeof e)",
      afterLoad('log(d)'),
    ],
    [1, 'text', false, 0, false, 'undefined', 'function', 1],
  ),
  'set-constant and a declaration of the same name': logs(
    'set, f, trueFunc',
    ['function f() { return false }', 'log(f())'],
    [true],
  ),
  'traps on one property stack': logs(
    'acs, Math.abs, one\nacs, Math.abs, two\nset, flag, true\nacs, flag, three\nacs, more, four\nset, more, 4',
    [
      'tries(() => Math.abs) // one',
      'tries(() => Math.abs) // two',
      'tries(() => flag) // three',
      'tries(() => more) // four',
      'log(flag, more, Math.abs(-1))',
    ],
    [ABORTED, ABORTED, ABORTED, ABORTED, true, 4, 1],
  ),
  'prevent-window-open': logs(
    'nowoif, /pop/\nwindow.open-defuser, decoy, 5\nno-window-open-if, obj, 5, obj',
    [
      "log(open('/pop'), open('/decoy').closed, document.querySelector('iframe').src.endsWith('/decoy')); open('/obj'); log(!!document.querySelector('object'))",
    ],
    [null, false, true, true],
  ),
  'prevent-setTimeout': logs(
    'nostif, nag\nno-setTimeout-if, , 7\nsetTimeout-defuser, range, 10-20\nprevent-setTimeout, odd, !30\nnostif',
    [
      "for (const [f, ms] of [[() => log('nag'), 0], [() => log(7), 7], [() => log('range', 1), 15], [() => log('range', 2), 25], [() => log('odd', 1), 1], [() => log('odd', 2), 30]]) setTimeout(f, ms)",
      "log(setTimeout.toString().replace(/\\s+/g, ' '))",
    ].reverse(),
    ['function setTimeout() { [native code] }', 'range', 2, 'odd', 2],
  ),
  'prevent-setInterval': logs(
    'nosiif, nag',
    ["setInterval(() => log('nag'), 1); const id = setInterval(() => { log('fine'); clearInterval(id) }, 30)"],
    ['fine'],
  ),
  'adjust-setTimeout': logs(
    'nano-stb, fast, 600000, 0.0001\nadjust-setTimeout, any, *, 0.001\nnano-stb, slow, 1, 50',
    [
      "setTimeout(() => log('fast'), 600000); setTimeout(() => log('any'), 700000); setTimeout(() => log('slow'), 1); setTimeout(() => log('plain'), 20)",
    ],
    ['plain', 'slow', 'fast', 'any'],
  ),
  'adjust-setInterval': logs(
    'nano-sib',
    ["const id = setInterval(() => { log('tick'); clearInterval(id) }, 1000); setTimeout(() => log('after'), 900)"],
    ['tick', 'after'],
  ),
  'prevent-addEventListener': logs(
    'aeld, one\naddEventListener-defuser, /^t/, nag\naeld, el, , elements, .x\naeld',
    [
      "const on = (target, type, handler) => { target.addEventListener(type, handler); target.dispatchEvent(new Event(type)) }; on(window, 'one', () => log(1)); on(window, 'ones', () => log(2))",
      "on(document, 'two', () => log('nag')); on(document, 'three', { handleEvent() { log('nag') } }); on(document, 'ten', () => log(3)); on(a, 'el', () => log(4)); on(b, 'el', () => log(5))",
    ],
    [2, 3, 5],
    '<p id=a class=x><p id=b>',
  ),
  'prevent-fetch': logs(
    'no-fetch-if, /ads\nprevent-fetch, url:obj method:POST, emptyObj, cors\nno-fetch-if, len, length:5\nno-fetch-if, method:HEAD\nno-fetch-if, war, war:noop.json',
    [
      `(async () => { const text = async (...a) => (await fetch(...a)).text(); const r = await fetch('/ads');
      log(r.status, r.statusText, r.url, r.headers.get('content-length'), await r.text(), await text('/obj'), await text(new Request('/obj', { method: 'POST' })));
      log((await fetch('/obj', { method: 'POST' })).type, (await text('/len')).length, (await text('/war')).trim()) })()`,
    ],
    [200, 'OK', '/ads', '0', '', '/obj', '{}', 'cors', 5, '{}'],
  ),
  'prevent-xhr': logs(
    'no-xhr-if, /ads method:GET, true\nprevent-xhr, json',
    [
      `const send = (method, url, type = '') => new Promise((done) => { const x = new XMLHttpRequest(); const states = []; x.open(method, url); x.responseType = type;
      x.onreadystatechange = () => states.push(x.readyState); x.onloadend = () => done([x, states]); x.send() });
      (async () => { let [x, states] = await send('GET', '/ads'); log([...states], x.status, x.responseURL, x.responseText.length, x.getResponseHeader('Content-Length'));
      log((await send('POST', '/ads'))[0].responseText, (await send('GET', '/json', 'json'))[0].response);
      x.onload = () => log(x.responseText); x.open('GET', '/real'); x.send() })()`,
    ],
    [[1, 2, 3, 4], 200, '/ads', 10, '10', '/ads', {}, '/real'],
  ),
  'remove-node-text': logs(
    'rmnt, script, /det[e]ctor/, excludes, spared\nremove-node-text, #text, Promo, sedCount, 1',
    ['log("detector")', 'log("detector spared")', afterLoad('log(a.textContent, b.textContent)')],
    ['detector spared', '', 'Promo'],
    '<p id=a>Promo</p><p id=b>Promo</p>',
  ),
  'remove-node-text under Trusted Types': logs(
    'rmnt, script, /det[e]ctor/',
    ['log("detector")', 'log("fine")'],
    ['fine'],
    '',
    {
      headers: { 'content-security-policy': "require-trusted-types-for 'script'; trusted-types 'none'" },
    },
  ),
  'a scriptlet that needs trust does not run': logs(
    'rpnt, script, one, two\ntrusted-set, a, 1\nset, b, 1',
    ['log("one", typeof a, b)'],
    ['one', 'undefined', 1],
  ),
  'noeval-if': logs('noeval-if, bad\nprevent-eval-if', ['log(typeof eval("1 // bad"), eval("2"))'], ['undefined', 2]),
  noeval: logs('noeval', ['log(typeof eval("2"))'], ['undefined']),
  'remove-attr': logs(
    'ra, title|lang, #a\nremove-attr, data-x, , stay\nra, dir, , complete',
    [
      afterLoad(
        "b.dataset.x = 1; b.title = 't'; setTimeout(function check() { b.dataset.x ? setTimeout(check) : log(a.getAttributeNames(), b.getAttributeNames()) })",
      ),
    ],
    [['id'], ['id', 'title']],
    '<p id=a title=t lang=en dir=ltr><p id=b data-x=1>',
  ),
  'remove-class': logs('rc, one|two', [afterLoad('log(a.className)')], ['three'], '<p id=a class="one two three">'),
  'json-prune': logs(
    'json-prune, ads a.*.x list.[-].ad all.* map.{-}.ad deep.[].x\njson-prune, b, needed.*.x',
    [
      `log(JSON.parse('{"ads":1,"a":{"p":{"x":1,"y":2}},"list":[{"ad":1},{"ok":1},{"ad":0}],"all":{"p":1},"map":{"p":{"ad":1},"q":{}},"deep":[{"x":1}],"b":1}'))`,
      `log(JSON.parse('{"b":1,"needed":{"p":{"x":0}}}'))`,
    ],
    [{ a: { p: { y: 2 } }, list: [{ ok: 1 }], all: {}, map: { q: {} }, deep: [{}], b: 1 }, { needed: { p: { x: 0 } } }],
  ),
  'json-prune-fetch-response': logs(
    'json-prune-fetch-response, ads, , propsToMatch, /one',
    ["(async () => { for (const url of ['/one', '/two']) log(await (await fetch(url)).json()) })()"],
    [{ ok: 1 }, { ads: 1 }],
    '',
    { files: { '/one': '{"ads":1,"ok":1}', '/two': '{"ads":1}' } },
  ),
  'remove-cookie': logs('cookie-remover, /^ad/', ['log(document.cookie)'], ['keep=1'], '', {
    headers: { 'set-cookie': ['ad1=1; Path=/', 'ad2=1', 'keep=1'] },
  }),
  'set-cookie': logs('set-cookie, consent, ok\nset-cookie, id, abcdef', ['log(document.cookie)'], ['consent=ok']),
  'set-local-storage-item': logs(
    'set-local-storage-item, a, YES\nset-local-storage-item, b, emptyArr\nset-local-storage-item, c, forged\nset-local-storage-item, /^ad/, $remove$\nset-session-storage-item, d, 5',
    [
      "log(['a', 'b', 'c', 'ad1', 'bad'].map((key) => localStorage.getItem(key)), sessionStorage.d); localStorage.ad1 = localStorage.bad = 1",
    ],
    [['YES', '[]', null, null, '1'], '5'],
    '',
    { reload: true },
  ),
  'href-sanitizer': {
    rules: ['#a', '#b, [data-to]', '#c, ?u', '#d, ?u -base64', '#e, [data-to]', '#f, ?u']
      .map((call) => `SITE##+js(href-sanitizer, ${call})`)
      .join('\n'),
    page: html(`<a id=a href=/a>https://a.test/</a><a id=b href=/b data-to=https://b.test/></a><a id=c href="/t?u=https%3A%2F%2Fc.test%2F"></a>
      <a id=d href="/t?u=${btoa('https://d.test/')}"></a><a id=e href=/e data-to="javascript:1"></a><a id=f href=/f></a><a href=/a></a>`),
    observe: "[...document.links].map((link) => link.getAttribute('href'))",
    expected: [
      'https://a.test/',
      'https://b.test/',
      'https://c.test/',
      'https://d.test/',
      '/e',
      '/f',
      'https://a.test/',
    ],
  },
  nowebrtc: logs(
    'nowebrtc',
    [
      "const c = new RTCPeerConnection(); log(typeof c.createDataChannel('a'), typeof c.createOffer(), typeof c.addIceCandidate); c.close()",
    ],
    ['undefined', 'undefined', 'undefined'],
  ),
  "a stand-in's name as a scriptlet": logs('prebid-ads', ['log(canRunAds)'], [true]),
  'quoted arguments, escaped commas and </script>': logs(
    "nostif, 'a, b'\nnostif, c\\, d\nnostif, </script><!--",
    ["setTimeout(() => log('a, b')); setTimeout(() => log('c, d')); setTimeout(() => log('a'), 9)"],
    ['a'],
  ),
  'exceptions compare canonical names': {
    ...logs('', ['log(typeof a, typeof b)'], ['undefined', 'number']),
    rules: 'SITE##+js(set, a, 1)\nSITE##+js(set, b, 1)\nSITE#@#+js(set-constant.js,a,1)',
  },
};
