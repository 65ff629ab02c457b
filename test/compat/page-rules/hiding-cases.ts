import { HIDDEN, html, type PageCases } from './harness.ts';

const hides = (selectors: string, body: string, expected: string) => ({
  rules: selectors.replace(/^/gm, 'SITE##'),
  page: html(body),
  expected,
});
const later = (code: string) => `<script>addEventListener('load', () => setTimeout(() => { ${code} }, 50))</script>`;

export const HIDING_CASES: PageCases = {
  'hosts, entities, regexes and exceptions': {
    rules:
      'SITE##.a\nENTITY##.b\n/^SITE$/##.c\n~SITE##b.d\nother.test##.e\nSITE##p>.f\nSITE#@#p > .f\nSITE##.g, .h\nSITE#@#.g',
    page: html(`<p>${[...'abcdefg'].map((name) => `<b id=${name} class=${name}>x</b>`).join('')}`),
    expected: 'a b c g',
  },
  'a selector that the browser refuses spoils no other': hides(
    '#a\n#b:-moz-made-up\n#c\n#d:is(:has(:has(b)))\n#e:has(> b)',
    '<p id=a>x<p id=b>x<p id=c>x<p id=d>x<p id=e><b>x</b>',
    'a c e',
  ),
  "hiding beats the page's important rules": hides(
    'p',
    '<style>@layer x { #a { display: block !important } } body #b { display: block !important }</style><p id=a>x<p id=b>x',
    'a b',
  ),
  'a selector holds </style> and text beyond ASCII': {
    ...hides(
      '[title="</style><b>"]\n.größe\np:has-text(广告)',
      '<p id=a title="</style><b>">x<p id=b class=größe>x<p id=c>广告<p id=d>x',
      'a b c',
    ),
    headers: { 'content-type': 'text/html; charset=utf-8' },
  },
  elemhide: {
    rules: '##.g-elem\nSITE##.s\nSITE##+js(set, ran, true)\n@@||SITE^$elemhide',
    page: html('<p id=a class=g-elem>x<p id=b class=s>x'),
    observe: `[${HIDDEN}, window.ran]`,
    expected: ['', true],
  },
  ':style, and a block of declarations': {
    rules:
      'SITE###a:style(width: 10px !important)\nSITE###b { width: 20px !important; }\nSITE##p:has-text(c):style(width: 30px !important)',
    page: html('<p id=a>a<p id=b>b<p id=c>c'),
    observe: '[a, b, c].map((e) => e.offsetWidth)',
    expected: [10, 20, 30],
  },
  ':remove': {
    rules: 'SITE###a:remove()\nSITE###b { remove: true; }\nSITE##.late:remove()',
    page: html(
      `<p id=a><p id=b><p id=c>${later("c.after(Object.assign(document.createElement('p'), { className: 'late' })); window.added = 1")}`,
    ),
    observe: "[window.added, document.querySelectorAll('p').length]",
    expected: [1, 1],
  },
  ':remove-attr and :remove-class': {
    rules:
      'SITE###a:remove-attr(title)\nSITE###a:remove-attr(/^data-x/)\nSITE###a:remove-class(one)\nSITE###a:remove-class(/^tw/)',
    page: html('<p id=a title=t title2=t data-x1=1 data-y=1 class="one ones two">'),
    observe: '[a.getAttributeNames(), a.className]',
    expected: [['id', 'title2', 'data-y', 'class'], 'ones'],
  },
  ':has-text and its aliases': hides(
    'p:has-text(Ad (1))\np:contains(/^spon/i)\np:-abp-contains("a) b")\np:has-text(it\'s)',
    "<p id=a>An Ad (1)<p id=b>SPONSOR<p id=c>a) b<p id=d>ad (1) spon<p id=e>it's",
    'a b c e',
  ),
  ':has, with operators and nested': hides(
    '.x:has(> b:has-text(ad))\n.y:-abp-has(i)\n.z:if(u)\n.n:has(b:has(i))\n.s:has(+ p:has-text(ad))',
    `<div id=a class=x><b>ad</b></div><div id=b class=x><i><b>ad</b></i></div><div id=c class=y><i>x</i></div>
    <div id=d class=z><u>x</u></div><div id=e class=n><b><i>x</i></b></div><div id=f class=s>x</div><p>ad</p>`,
    'a c d e f',
  ),
  ':not, with operators': hides(
    '.x:not(:has-text(keep))\n.y:not(b:has-text(keep))\n.w:has-text(x):not(.keep)',
    `<p id=a class=x>x<p id=b class=x>keep<p id=c class=y><b>keep</b><p id=d class=y><i>keep</i>
    <p id=e class="w keep">x<p id=f class=w>x`,
    'a d f',
  ),
  ':if-not': hides('.x:if-not(b:has-text(keep))', '<p id=a class=x><b>keep</b><p id=b class=x>x', 'b'),
  ':if-not with a plain selector': hides(
    '.x:if-not(.k)',
    '<p id=a class=x><b class=k>x</b><p id=b class="x k">x<p id=c class=x>x',
    'b c',
  ),
  ':upward': hides(
    '.x:upward(2)\n.y:upward(.y)\n.z:nth-ancestor(1)',
    '<div id=a><p><b class=x>x</b></div><div id=b class=y><p class=y>x</div><div id=c><p class=z>x</div><div id=d class=y>x</div>',
    'a b c',
  ),
  'CSS after an operator': hides(
    'h1:has-text(x) + p\nh2:has-text(x) ~ p.k\n.d:has-text(x) > b\n.d:has-text(x) u\nli:has-text(x).k\n.e > :has-text(x)',
    `<div><h1>x</h1><p id=a>1<p id=b>2</div><div><h2>x</h2><p id=c>1<p id=d class=k>2</div>
    <div class=d>x<b id=e>1</b><i><b id=f>2</b><u id=g>3</u></i></div><li id=h class=k>x<li id=i>x</li><div class=e><b id=j>x</b><b id=k>y</b></div>`,
    'a d e g h j',
  ),
  'a selector list before an operator': hides(
    '.x, .y:has-text(ad)',
    '<p id=a class=x>ad<p id=b class=x>no<p id=c class=y>ad',
    'a c',
  ),
  ':others': hides(
    '.keep:others()',
    '<p id=a>x</p><div id=b><p id=c>x<p id=d class=keep><b id=e>x</b><p id=f class=keep>x</div>',
    'a c',
  ),
  ':xpath': hides(':xpath(//p[text()="ad"])\n.x:xpath(..)', '<p id=a>ad<p id=b>no<p id=c><b class=x>x</b>', 'a c'),
  ':matches-css, before and after': hides(
    'p:matches-css(position: fixed)\np:matches-css(z-index: /^9+$/)\np:matches-css-before(content: /Ad/)\np:matches-css-after(color: rgb(1, 2, 3))',
    `<style>#a { position: fixed } #b { position: relative; z-index: 99 } #c::before { content: "Ad" } #d::after { content: ""; color: #010203 }
    #e::after { content: "Ad" }</style><p id=a>x<p id=b>x<p id=c>x<p id=d>x<p id=e>x`,
    'a b c d',
  ),
  ':matches-attr': hides(
    'p:matches-attr(data-a)\np:matches-attr("data-b"="1")\np:matches-attr(/^x-\\d$/=/ad/)',
    '<p id=a data-a>x<p id=b data-b=1>x<p id=c data-b=11>x<p id=d x-1=bad>x<p id=e data-ab x-1=no>x',
    'a b d',
  ),
  ':matches-prop': hides(
    'p:matches-prop(info.kind=ad)\np:matches-prop(marked)\np:matches-prop(title=/^x/)',
    "<p id=a>x<p id=b>x<p id=c>x<p id=d title=xy>x</p><script>a.info = { kind: 'ad' }; b.info = { kind: 'ads' }; c.marked = 0</script>",
    'a c d',
  ),
  ':matches-path': hides(
    ':matches-path(/^\\/$/) #a\n:matches-path(/shop) #b\n#c:matches-path(/)',
    '<p id=a>x<p id=b>x<p id=c>x',
    'a c',
  ),
  ':matches-media': hides(
    '#a:matches-media((min-width: 10px))\n#b:matches-media((max-width: 10px))',
    '<p id=a>x<p id=b>x',
    'a',
  ),
  ':min-text-length': hides('p:min-text-length(3)', '<p id=a>abc</p><p id=b>ab</p>', 'a'),
  ':shadow': {
    rules: 'SITE###a:shadow(.ad):remove()',
    page: html("<div id=a></div><script>a.attachShadow({ mode: 'open' }).innerHTML = '<p class=ad>x<p>y'</script>"),
    observe: 'a.shadowRoot.textContent',
    expected: 'y',
  },
  ':shadow hides': {
    rules: 'SITE###a:shadow(.ad)',
    page: html("<div id=a></div><script>a.attachShadow({ mode: 'open' }).innerHTML = '<p class=ad>x<p>y'</script>"),
    observe: '[...a.shadowRoot.children].map((e) => e.checkVisibility())',
    expected: [false, true],
  },
  ':watch-attr': hides(
    'p:watch-attr(data-s):matches-attr(data-s=ad)',
    `<p id=a data-s=no>x<p id=b data-s=no>x</p>${later("a.dataset.s = 'ad'")}`,
    'a',
  ),
  'an element reappears once it stops matching': hides(
    'p:has-text(ad)',
    `<p id=a>ad<p id=b>no</p>${later("a.textContent = 'no'; b.textContent = 'ad'")}`,
    'b',
  ),
};
