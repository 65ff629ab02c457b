// How rules reach a page, and what lists do to requests. Each case runs over plain HTTP and over inspected HTTPS.
import { brotliCompressSync } from 'node:zlib';
import { HIDDEN, html, type PageCase, type PageCases } from './harness.ts';

/** So many that a page must look its generic selectors up. */
const MANY_GENERIC = Array.from({ length: 1000 }, (_, index) => `##.generic-${index}`).join('\n');
const RULES = 'SITE###a\nSITE##+js(set, ours, 1)\nSITE##b:has-text(x)';
const BODY = '<p id=a>x</p><b id=b>x</b><p id=c class=generic-1>x</p><p id=d>x</p><script>window.inline = 1</script>';
const STATE = `[${HIDDEN}, window.ours, window.inline ?? 0]`;

const underPolicy = (policy: string | string[], inline: number): PageCase => ({
  rules: RULES,
  headers: { 'content-security-policy': policy },
  page: html(BODY),
  observe: STATE,
  expected: ['a b c', 1, inline],
});

const revalidating = (validator: string, condition: string, value: string, repeatsPolicy: boolean): PageCase => ({
  rules: `${RULES}\n||SITE^$csp=img-src 'none'`,
  page: '',
  files: {
    '/': (request, response) => {
      const isFresh = request.headers[condition] === value;
      const policy = (!isFresh || repeatsPolicy) && { 'content-security-policy': "default-src 'none'" };
      const cookie = `status=${isFresh ? 304 : 200}`;
      const headers = {
        'content-type': 'text/html',
        'cache-control': 'no-cache',
        'set-cookie': cookie,
        [validator]: value,
      };
      response.writeHead(isFresh ? 304 : 200, { ...headers, ...policy }).end(isFresh ? undefined : html(BODY));
    },
  },
  reload: true,
  observe: `[...${STATE}, document.cookie]`,
  expected: ['a b c', 1, 0, 'status=304'],
});

const standIn = (name: string, code: string, expected: unknown, before = ''): PageCase => ({
  rules: `||SITE/ad.js$redirect=${name}`,
  page: html(`<script>var seen = []; ${before}</script><script src=/ad.js></script><script>${code}</script>`),
  observe: 'seen',
  expected,
});

export const DELIVERY_CASES: PageCases = {
  'generic selectors are looked up, also for what scripts add or change': {
    rules: `${MANY_GENERIC}\n###generic-id\n##div.generic-box > p\nSITE#@#.generic-2`,
    page: html(`<p id=a class="x generic-1">x<p id=b class=generic-2>x<p id=generic-id>x<div class=generic-box><p id=c>x</div><p id=d>x</p>
      <script>onload = () => setTimeout(() => { d.className = 'generic-3'; d.insertAdjacentHTML('afterend', '<div><p id=e class=generic-4>x') }, 100)</script>`),
    expected: 'a generic-id c d e',
  },
  specifichide: { rules: 'SITE###a\n@@||SITE^$specifichide', page: html(BODY), expected: 'c' },
  'a page that replaces its head and its adopted sheets': {
    rules: RULES,
    page: html(
      `${BODY}<script>onload = () => setTimeout(() => { document.head.replaceChildren(); document.adoptedStyleSheets = []; window.inline = 2 }, 300)</script>`,
    ),
    observe: STATE,
    expected: ['a b c', 1, 2],
  },
  "default-src 'none'": underPolicy("default-src 'none'", 0),
  "'unsafe-inline' keeps working": underPolicy("default-src 'self' 'unsafe-inline'", 1),
  'several policies': underPolicy(
    ["script-src-elem 'nonce-a' 'strict-dynamic', style-src 'self'", "connect-src 'none'"],
    0,
  ),
  'a policy in a meta element': {
    ...underPolicy([], 0),
    page: html(BODY, `<meta http-equiv=Content-Security-Policy content="default-src &#39;none&#39;">`),
  },
  'a policy still stops requests and styles': {
    ...underPolicy("default-src 'none'", 0),
    page: html('<style>#d { display: none }</style><p id=a>x<p id=d>x'),
    observe: `[${HIDDEN}, await fetch('/other').catch(() => 'refused')]`,
    expected: ['a', 'refused'],
  },
  'a sandbox without scripts keeps the styles': { ...underPolicy('sandbox', 0), observe: HIDDEN, expected: 'a' },
  'a 304 that repeats its policy': revalidating('etag', 'if-none-match', '"v1"', true),
  'a 304 without its policy': revalidating(
    'last-modified',
    'if-modified-since',
    'Mon, 21 Dec 2020 12:00:00 GMT',
    false,
  ),
  'a script that fetches the cached page gets it unchanged': {
    rules: RULES,
    headers: { 'cache-control': 'max-age=600' },
    page: html(BODY),
    observe: `[window.ours, await (await fetch('/')).text(), await (await fetch('/', { headers: { accept: 'text/html' } })).text()]`,
    expected: [1, html(BODY), html(BODY)],
  },
  'Brotli, a byte-order mark, no head and quirks mode': {
    rules: RULES,
    headers: { 'content-encoding': 'br' },
    page: brotliCompressSync(`\ufeff<!-- <head> --><title>é</title>${BODY}`),
    observe: `[...${STATE}, document.title, document.compatMode]`,
    expected: ['a b c', 1, 1, 'é', 'BackCompat'],
  },
  'HTML filters': {
    rules:
      'SITE##^script:has-text(/det[e]ctor/)\nSITE##^div.ad > p\nSITE##^b:has-text(x):upward(section)\nSITE##^responseheader(refresh)',
    headers: { refresh: '0; url=/away' },
    page: html('<script>window.ran = "detector"</script><div class=ad><p>1<p>2</div><section><b>x</b></section><p>3'),
    observe: '[window.ran ?? 0, document.body.textContent, location.pathname]',
    expected: [0, '3', '/'],
  },
  'a blocked frame takes no room': {
    rules: '||ads.test^',
    page: html(`<iframe id=a src=//ads.test/></iframe><div><iframe id=b sandbox=allow-scripts src=//www.ads.test/></iframe></div><iframe id=c src=/fine></iframe>
      <script>var heard = 0; onmessage = () => heard++</script>`),
    observe: `[${HIDDEN}, heard]`,
    expected: ['a b', 0],
  },
  'a frame gets the rules of its own host': {
    rules: 'inner.SITE##+js(set, own, 1)\nSITE,~inner.SITE##+js(set, outer, 1)',
    page: html('<script>onmessage = (e) => window.told = e.data</script><iframe src=//inner.SITE/frame></iframe>'),
    files: { '/frame': '<script>parent.postMessage([typeof own, typeof outer], "*")</script>' },
    observe: 'told',
    expected: ['number', 'undefined'],
  },
  'removeparam cleans the address, and keeps a POST': {
    rules: '||SITE^$removeparam=utm',
    page: html(`<iframe id=a src="/in?utm=1&id=2#top"></iframe>`),
    files: { '/post?id=2': (request, response) => request.pipe(response) },
    observe: `[a.contentWindow.location.search, a.contentWindow.location.hash, await (await fetch('/post?id=2&utm=1', { method: 'POST', body: 'kept' })).text()]`,
    expected: ['?id=2', '#top', 'kept'],
  },
  permissions: {
    rules: '||SITE^$permissions=fullscreen=()|camera=()',
    page: html(''),
    observe: 'document.fullscreenEnabled',
    expected: false,
  },
  'header=': {
    rules: '||SITE^$script,header=x-ad:yes',
    page: html('<script src=/a.js></script><script src=/b.js></script>'),
    files: { '/a.js': (_, response) => response.setHeader('x-ad', 'yes').end('var a'), '/b.js': 'var b' },
    observe: "['a' in window, 'b' in window]",
    expected: [false, true],
  },
  'stand-ins for images, media and requests from another origin': {
    rules: ['1x1.gif', '2x2.png', '3x2.png', '32x32.png', 'noopmp3-0.1s', 'noop-1s.mp4', 'noopvast-3.0', 'noopjson']
      .map((name) => `||cdn.SITE/${name}|$redirect=${name}`)
      .join('\n'),
    page: html(`${['1x1.gif', '2x2.png', '3x2.png', '32x32.png'].map((name) => `<img src=//cdn.SITE/${name}>`).join('')}
      <audio id=a src=//cdn.SITE/noopmp3-0.1s></audio><video id=v src=//cdn.SITE/noop-1s.mp4></video>
      <script>var get = async (name) => (await fetch('//cdn.SITE/' + name, { credentials: 'include', headers: { 'x-a': 1 } })).text()</script>`),
    observe: `[[...document.images].map((e) => e.naturalWidth + 'x' + e.naturalHeight), a.duration.toFixed(1), v.duration, await get('noopvast-3.0'), await get('noopjson')]`,
    expected: [['1x1', '2x2', '3x2', '32x32'], '0.1', 1, '<VAST version="3.0"></VAST>', '{}'],
  },
  'Google Analytics': standIn(
    'googletagmanager_gtm.js',
    "ga('send', { hitCallback: () => seen.push(3) }); ga((t) => seen.push(typeof t.get)); dataLayer.push({ eventCallback: () => seen.push(4) })",
    [1, 2, 3, 'function', 4],
    "var ga = { q: [['send', 'hitCallback', () => seen.push(1)]] }, dataLayer = []; dataLayer.hide = { end: () => seen.push(2) }",
  ),
  'Google Publisher Tag': standIn(
    'googletagservices_gpt.js',
    "googletag.cmd.push(() => seen.push(googletag.defineSlot('/a', [1, 1], 'b').addService(googletag.pubads().setTargeting()).getSlotElementId()))",
    [true, 'b'],
    'var googletag = { cmd: [() => seen.push(googletag.apiReady)] }',
  ),
  AdSense: standIn(
    'googlesyndication_adsbygoogle.js',
    "adsbygoogle.push({}); seen.push(adsbygoogle.loaded, document.querySelectorAll('ins iframe').length)",
    [true, 1],
    "document.write('<ins class=adsbygoogle></ins>')",
  ),
  'Google IMA': standIn(
    'google-ima.js',
    `const { ima } = google, loader = new ima.AdsLoader(new ima.AdDisplayContainer());
    loader.addEventListener(ima.AdsManagerLoadedEvent.Type.ADS_MANAGER_LOADED, (e) => seen.push(typeof e.getAdsManager().init));
    loader.addEventListener(ima.AdErrorEvent.Type.AD_ERROR, (e) => seen.push(e.getError().getErrorCode()));
    loader.requestAds(new ima.AdsRequest()); seen.push(ima.AdEvent.Type.STARTED)`,
    ['start', 'function', 1009],
  ),
  Fingerprint2: standIn(
    'fingerprint2.js',
    'seen.push(Fingerprint2.x64hash128().length); Fingerprint2.get((c) => seen.push(c))',
    [32, []],
  ),
  Amazon: standIn('amazon_apstag.js', 'apstag.init({}); apstag.fetchBids({}, (bids) => seen.push(bids))', [[]]),
};

/** Only a secure context has service workers, and only there does a browser say that a request is for a frame. */
export const SECURE_CASES: PageCases = {
  'a navigation that a service worker forwards': {
    rules: RULES,
    page: html(
      `${BODY}<script>navigator.serviceWorker.controller || navigator.serviceWorker.register('/sw.js').then(() => navigator.serviceWorker.ready).then(() => location.reload())</script>`,
    ),
    files: { '/sw.js': 'onfetch = (event) => event.respondWith(fetch(event.request))' },
    observe: `[...${STATE}, !!navigator.serviceWorker.controller]`,
    expected: ['a b c', 1, 1, true],
  },
  'a host with >> means the frames that it embeds': {
    rules: 'top.SITE>>##+js(set, below, 1)',
    page: html('<script>onmessage = (e) => window.told = e.data</script><iframe src=//top.SITE/top></iframe>'),
    files: {
      '/top':
        '<iframe src="//SITE/frame"></iframe><script>var here = typeof below; onmessage = (e) => parent.postMessage([here, e.data], "*")</script>',
      '/frame': '<script>parent.postMessage(typeof below, "*")</script>',
    },
    observe: 'told',
    expected: ['undefined', 'number'],
  },
};
