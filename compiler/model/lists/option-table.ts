import { ANY_TYPE, TYPE } from '../../../runtime/engine/lists/resource-type.ts';

interface ListOption {
  readonly help: string;
  /** How its value is written, if it takes one. */
  readonly value?: string;
  readonly negatable?: boolean;
  readonly supported: boolean;
  /** The main name, for an alias. */
  readonly aliasOf?: string;
  /** For a resource type. */
  readonly types?: number;
  /** It asks for something that no request to a proxy is subject to, so an exception with it is not missed. */
  readonly inert?: boolean;
}

const type = (types: number, what: string): ListOption => ({
  help: `Matches ${what}.`,
  negatable: true,
  supported: true,
  types,
});
const flag = (help: string): ListOption => ({ help, supported: true });
const party = (help: string): ListOption => ({ help, negatable: true, supported: true });
const valued = (value: string, help: string): ListOption => ({ help, value, supported: true });
const skipped = (help: string, value?: string): ListOption => ({ help, value, supported: false });
const inert = (help: string, value?: string): ListOption => ({ ...skipped(help, value), inert: true });

const DOMAINS = 'DOMAIN|~DOMAIN';

const MAIN_OPTIONS = {
  document: type(TYPE.document, 'top-level pages. An exception with it also covers all that the page loads'),
  subdocument: type(TYPE.subdocument, 'frames'),
  script: type(TYPE.script, 'scripts and workers'),
  image: type(TYPE.image, 'images'),
  stylesheet: type(TYPE.stylesheet, 'style sheets'),
  font: type(TYPE.font, 'fonts'),
  media: type(TYPE.media, 'audio and video'),
  object: type(TYPE.object, 'the content of <object> and <embed>'),
  xmlhttprequest: type(TYPE.xmlhttprequest, 'requests from fetch and XMLHttpRequest'),
  ping: type(TYPE.ping, 'pings and beacons'),
  websocket: type(TYPE.websocket, 'WebSocket connections'),
  other: type(TYPE.other, 'requests of no other type'),
  all: type(ANY_TYPE, 'requests of every type, top-level pages included'),

  'third-party': party("Matches requests to another site than the page's."),
  'first-party': party("Matches requests to the page's own site."),
  strict1p: party("Matches requests to exactly the page's host."),
  strict3p: party("Matches requests to any host but exactly the page's."),
  domain: valued(DOMAINS, 'Matches requests from pages on these domains.'),
  to: valued(DOMAINS, 'Matches requests to these domains.'),
  denyallow: valued('DOMAIN|DOMAIN', 'Does not match requests to these domains. Needs domain=.'),
  method: valued('METHOD|~METHOD', 'Matches requests with these methods.'),
  header: valued('NAME[:VALUE]', 'Matches responses with this header.'),
  'match-case': party('Makes the pattern case-sensitive.'),
  important: flag('Overrules exceptions.'),
  badfilter: flag('Cancels the rule that is the same without this option.'),
  reason: valued('TEXT', 'A note, which changes nothing.'),

  redirect: valued('NAME[:PRIORITY]', 'Blocks the request, and answers with a harmless stand-in.'),
  'redirect-rule': valued('NAME[:PRIORITY]', 'Answers with a stand-in if another rule blocks the request.'),
  empty: flag('Short for redirect=empty.'),
  mp4: flag('Short for media,redirect=noop-1s.mp4.'),
  removeparam: valued('NAME|/REGEX/', 'Removes parameters from the query.'),
  csp: valued('POLICY', 'Adds a Content-Security-Policy to pages and frames.'),
  'inline-script': flag('Adds a policy that forbids inline scripts.'),
  'inline-font': flag('Adds a policy that forbids fonts in data: URLs.'),
  permissions: valued('POLICY|POLICY', 'Adds a Permissions-Policy to pages and frames.'),
  elemhide: flag('In an exception, switches element hiding off.'),
  generichide: flag('In an exception, switches off the hiding rules that name no site.'),
  specifichide: flag('In an exception, switches off the hiding rules that name the site.'),
  dnsrewrite: valued('ANSWER', 'In a list for DNS blockers, blocks if the answer is an error or a null address.'),

  popup: inert('A proxy cannot recognise a pop-up. Other types in the same rule still apply.'),
  popunder: inert('A proxy cannot recognise a pop-under. Other types in the same rule still apply.'),
  webrtc: inert('WebRTC does not pass through the proxy.'),
  cname: inert('Privet does not look at CNAME records.'),
  replace: inert('Needs a trusted list.', '/REGEX/TEXT/'),
  uritransform: inert('Needs a trusted list.', '/REGEX/TEXT/'),
  urlskip: inert('Needs a trusted list.', 'STEPS'),
  ipaddress: skipped("Rules are applied before the server's address is known.", 'ADDRESS'),
  genericblock: skipped('uBlock Origin ignores it too.'),
  dnstype: skipped('A proxy makes no DNS queries for its clients.', 'TYPE'),
  client: skipped('Use client tags in an actions file.', 'CLIENT'),
  ctag: skipped('Use client tags in an actions file.', 'TAG'),
} satisfies Record<string, ListOption>;

const ALIASES: Record<string, keyof typeof MAIN_OPTIONS> = {
  doc: 'document',
  frame: 'subdocument',
  css: 'stylesheet',
  xhr: 'xmlhttprequest',
  beacon: 'ping',
  'object-subrequest': 'object',
  '3p': 'third-party',
  '1p': 'first-party',
  'strict-first-party': 'strict1p',
  'strict-third-party': 'strict3p',
  from: 'domain',
  rewrite: 'redirect',
  queryprune: 'removeparam',
  ehide: 'elemhide',
  ghide: 'generichide',
  shide: 'specifichide',
};

/** Every Adblock option that Privet knows, aliases included. It has no prototype, so any name may be looked up. */
export const LIST_OPTIONS: Readonly<Record<string, ListOption>> = Object.assign(
  Object.create(null),
  MAIN_OPTIONS,
  Object.fromEntries(Object.entries(ALIASES).map(([alias, name]) => [alias, { ...MAIN_OPTIONS[name], aliasOf: name }])),
);
