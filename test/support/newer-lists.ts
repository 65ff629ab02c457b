/** One rule for each condition that release 0.1 does not know. Each names a host `newN.test` once. */
export const NEWER_LISTS = {
  'adblock.txt': `[Adblock]
||new1.test^$to=x.new.test
||new2.test^$denyallow=x.new.test,domain=page.test
||new3.test^$strict1p
||new4.test^$domain=/^other/
||new5.test^$domain=~/page/
||new6.test^$header=via
||new7.test^$redirect=noop.js
||new8.test^$redirect-rule=noop.js
||new9.test^$removeparam=/^utm/
||new10.test^$csp=img-src 'none'
||new11.test^$permissions=camera=()
@@||new12.test^$generichide
@@||new13.test^$csp
@@||new14.test^$strict1p
`,
  'dns.txt': '! Title: DNS\n/^new15$/\n|new16.*^\n',
  'patterns.txt': '*://new17.test/x/*\nhttps://new18.test/*\n',
  'zone.rpz': '*.new19.test CNAME .\n',
};
