import { headerOf, type RequestFacts } from '../../message/request-facts.ts';

/** Adblock's resource types, as bits. */
export const TYPE = {
  document: 1,
  subdocument: 2,
  script: 4,
  image: 8,
  stylesheet: 16,
  font: 32,
  media: 64,
  object: 128,
  xmlhttprequest: 256,
  ping: 512,
  websocket: 1024,
  other: 2048,
} as const;

export type ResourceType = keyof typeof TYPE;

export const ANY_TYPE = 2 * TYPE.other - 1;
/** Without Sec-Fetch-Dest these two look alike. */
export const PAGE_OR_FRAME = TYPE.document | TYPE.subdocument;

const NAMES = new Map<number, ResourceType>([
  ...(Object.keys(TYPE) as ResourceType[]).map((name) => [TYPE[name], name] as const),
  [TYPE.xmlhttprequest | TYPE.ping, 'xmlhttprequest'],
]);

/** The name of the type, if `types` leaves little doubt. */
export const typeName = (types: number): ResourceType | undefined => NAMES.get(types);

const byName = (groups: Record<string, number>): Map<string, number> =>
  new Map(Object.entries(groups).flatMap(([names, type]) => names.split(' ').map((name) => [name, type] as const)));

const DESTINATIONS = byName({
  document: TYPE.document,
  'iframe frame fencedframe': TYPE.subdocument,
  'script worker sharedworker serviceworker audioworklet paintworklet': TYPE.script,
  image: TYPE.image,
  style: TYPE.stylesheet,
  font: TYPE.font,
  'audio video track': TYPE.media,
  'object embed': TYPE.object,
  websocket: TYPE.websocket,
  empty: TYPE.xmlhttprequest,
});

const EXTENSIONS = byName({
  'js mjs': TYPE.script,
  'gif png jpg jpeg webp avif svg ico bmp': TYPE.image,
  css: TYPE.stylesheet,
  'woff woff2 ttf otf eot': TYPE.font,
  'mp3 mp4 m4a ogg ogv webm wav': TYPE.media,
  swf: TYPE.object,
});

const ACCEPTED: readonly (readonly [RegExp, number])[] = [
  [/^text\/html/i, PAGE_OR_FRAME],
  [/^image\//i, TYPE.image],
  [/^text\/css/i, TYPE.stylesheet],
  [/^(?:audio|video)\//i, TYPE.media],
  [/^(?:font\/|application\/font)/i, TYPE.font],
  [/^(?:text|application)\/javascript/i, TYPE.script],
  [/^(?:application\/json|text\/event-stream)/i, TYPE.xmlhttprequest],
];

/** The types that a request may have: one where the client says, several or all where it does not. */
export function possibleTypes(facts: RequestFacts, path: string): number {
  if (headerOf(facts, 'upgrade')?.toLowerCase() === 'websocket') return TYPE.websocket;
  if (headerOf(facts, 'ping-to') !== undefined) return TYPE.ping;
  const destination = headerOf(facts, 'sec-fetch-dest');
  if (destination !== undefined) {
    const type = DESTINATIONS.get(destination) ?? DESTINATIONS.get(destination.toLowerCase()) ?? TYPE.other;
    return type === TYPE.xmlhttprequest && mayBeBeacon(facts) ? type | TYPE.ping : type;
  }

  const accept = headerOf(facts, 'accept') ?? '';
  const accepted = ACCEPTED.find(([pattern]) => pattern.test(accept));
  if (accepted) return accepted[1];
  const extension = /\.(\w{2,5})$/.exec(path.split(/[?#]/, 1)[0])?.[1];
  return EXTENSIONS.get(extension?.toLowerCase() ?? '') ?? ANY_TYPE;
}

/** `sendBeacon` and a `fetch` without CORS look alike. */
function mayBeBeacon(facts: RequestFacts): boolean {
  return headerOf(facts, 'sec-fetch-mode')?.toLowerCase() === 'no-cors';
}
