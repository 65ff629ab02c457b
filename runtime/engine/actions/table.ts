/** What a parameter must look like. The compiler checks it with ajv. */
export interface ParameterRule {
  readonly schema: object;
  /** Completes "it must be …". */
  readonly expected: string;
  /** An error where a bad value would end Privoxy; otherwise a warning that says what happens instead. */
  readonly otherwise: 'error' | { readonly warning: string };
}

export interface ActionDefinition {
  /** A `boolean` is on or off, a `string` holds one value, and a `multi` holds a list of them. */
  readonly kind: 'boolean' | 'string' | 'multi';
  readonly help: string;
  readonly parameter?: ParameterRule;
}

/** JSON Schema has no case-blind patterns, so each letter becomes a class. */
const anyCase = (word: string): string => word.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
const keywords = (...words: string[]): string => `^(?:${words.map(anyCase).join('|')})$`;
const matching = (...patterns: string[]): object => ({ type: 'string', pattern: patterns.join('|') });
const HTTP_URL = `^${anyCase('http')}[sS]?://`;

const text = (expected: string): ParameterRule => ({
  schema: { type: 'string', minLength: 1 },
  expected,
  otherwise: 'error',
});
const checked = (schema: object, expected: string, warning?: string): ParameterRule => ({
  schema,
  expected,
  otherwise: warning === undefined ? 'error' : { warning },
});
const flag = (help: string) => ({ kind: 'boolean', help }) as const;
const single = (help: string, parameter: ParameterRule) => ({ kind: 'string', help, parameter }) as const;
const multi = (help: string, parameter: ParameterRule) => ({ kind: 'multi', help, parameter }) as const;

const FILTER_NAME = text('the name of a filter');
const TAGGER_NAME = text('the name of a tagger');
const BLOCK_OR_VALUE = text('"block" or a new value');

/** Every action, under Privoxy's main spelling. Validation, the reference and the runtime's handlers hang off it. */
export const ACTIONS = {
  'add-header': multi(
    'Appends a line to the request headers.',
    checked(matching('^[^\\s:]+:'), 'a header line, "Name: value"', 'it is sent as written'),
  ),
  block: single('Answers the request with a 403 page that shows the reason.', text('a reason')),
  'change-x-forwarded-for': single(
    "Removes X-Forwarded-For, or adds the client's address to it.",
    checked(matching(keywords('add', 'block')), '"add" or "block"'),
  ),
  'client-body-filter': multi('Rewrites the request body with a CLIENT-BODY-FILTER.', FILTER_NAME),
  'client-body-tagger': multi('Makes a tag from the request body with a CLIENT-BODY-TAGGER.', TAGGER_NAME),
  'client-header-filter': multi('Rewrites each line of the request head with a CLIENT-HEADER-FILTER.', FILTER_NAME),
  'client-header-tagger': multi('Makes tags from the request head with a CLIENT-HEADER-TAGGER.', TAGGER_NAME),
  'content-type-overwrite': single("Replaces a text response's Content-Type.", text('a content type')),
  'crunch-client-header': single('Removes the request headers that contain the text.', text('the text to look for')),
  'crunch-if-none-match': flag('Removes If-None-Match from the request.'),
  'crunch-incoming-cookies': flag('Removes Set-Cookie from the response.'),
  'crunch-outgoing-cookies': flag('Removes Cookie from the request.'),
  'crunch-server-header': single('Removes the response headers that contain the text.', text('the text to look for')),
  'deanimate-gifs': single(
    'Reduces an animated GIF to one frame.',
    checked(matching(keywords('first'), '^last'), '"first" or "last"', 'it acts as "first"'),
  ),
  'delay-response': single(
    'Sends the response ten bytes at a time, with a pause before each write.',
    checked(matching('^[+-]?(?:0[xX][0-9a-fA-F]+|0[0-7]*|[1-9][0-9]*)$'), 'a whole number of milliseconds'),
  ),
  'downgrade-http-version': flag('Turns HTTP/1.1 into HTTP/1.0, in both directions.'),
  'external-filter': multi('Pipes the response body through the command of an EXTERNAL-FILTER.', FILTER_NAME),
  'fast-redirects': single(
    'Skips a click-tracking hop by redirecting to the URL inside the URL.',
    checked(
      matching(keywords('simple-check', 'check-decoded-url')),
      '"simple-check" or "check-decoded-url"',
      'it acts as "simple-check"',
    ),
  ),
  filter: multi('Rewrites the response body with a FILTER.', FILTER_NAME),
  'force-text-mode': flag('Lets filters run on a response whatever its Content-Type.'),
  'forward-override': single(
    "Sends the request by this route instead of the config's.",
    text('a forwarding rule without its pattern'),
  ),
  'handle-as-empty-document': flag('Makes a block answer with an empty document.'),
  'handle-as-image': flag('Makes a block answer with an image, where set-image-blocker is on too.'),
  'hide-accept-language': single('Removes or replaces Accept-Language.', BLOCK_OR_VALUE),
  'hide-content-disposition': single("Removes or replaces the response's Content-Disposition.", BLOCK_OR_VALUE),
  'hide-from-header': single('Removes or replaces From.', BLOCK_OR_VALUE),
  'hide-if-modified-since': single(
    'Removes If-Modified-Since, or shifts it by a random time of up to so many minutes.',
    checked(
      matching(keywords('block'), '^[+-]?(?:0[xX][0-9a-fA-F]+|[0-9]+)$'),
      '"block" or a number of minutes',
      'only its leading digits count',
    ),
  ),
  'hide-referrer': single(
    'Removes, forges or replaces Referer, always or only when the host changes.',
    checked(
      matching(keywords('block', 'forge', 'conditional-block', 'conditional-forge'), HTTP_URL),
      '"block", "forge", "conditional-block", "conditional-forge" or a URL',
      'it is sent as the Referer',
    ),
  ),
  'hide-user-agent': single('Replaces User-Agent, and removes the UA-* headers.', text('a new value')),
  'https-inspection': flag('Decrypts HTTPS, so that paths are matched and actions apply inside it.'),
  'ignore-certificate-errors': flag("Accepts any certificate from an inspected site's server."),
  'ignore-page-rules': flag(
    'Switches off the page rules and request modifiers of block lists: hiding, scriptlets, HTML filters, removeparam, csp and permissions.',
  ),
  'limit-connect': single(
    'Refuses CONNECT to any port outside the list.',
    checked(
      matching('^(?:\\s*\\d*(?:-\\d*)?(?:,|$))+$'),
      'a list of ports and ranges, such as "443,8000-8080"',
      'only the leading digits of each item count',
    ),
  ),
  'limit-cookie-lifetime': single(
    'Makes cookies expire after so many minutes at the latest.',
    checked({ type: 'string', not: matching('^-0*[1-9]', '^-0[xX]0*[1-9a-fA-F]') }, 'a number of minutes, 0 or more'),
  ),
  'overwrite-last-modified': single(
    "Removes, resets or randomizes the response's Last-Modified.",
    checked(
      matching(keywords('block', 'reset-to-request-time', 'randomize')),
      '"block", "reset-to-request-time" or "randomize"',
      'it does nothing',
    ),
  ),
  'pause-blocking': flag('Lifts all blocks on the URL and, if it is a page, on every request that the page makes.'),
  'prevent-compression': flag('Removes Accept-Encoding and TE from the request.'),
  redirect: single(
    'Answers with a 302, to a fixed URL or to the result of a substitution on the URL.',
    checked(
      matching('^s', '^[a-zA-Z][a-zA-Z0-9+.-]*:', '^/'),
      'a URL or a substitution, "s@old@new@"',
      'it is sent as the Location',
    ),
  ),
  'server-header-filter': multi('Rewrites each line of the response head with a SERVER-HEADER-FILTER.', FILTER_NAME),
  'server-header-tagger': multi('Makes tags from the response head with a SERVER-HEADER-TAGGER.', TAGGER_NAME),
  'session-cookies-only': flag('Makes cookies last only until the browser is closed.'),
  'set-image-blocker': single(
    'Chooses the image that stands in for a blocked one.',
    checked(
      matching(keywords('pattern', 'blank'), HTTP_URL),
      '"pattern", "blank" or a URL',
      'it is sent as the Location of a redirect',
    ),
  ),
  'suppress-tag': multi('Prevents this exact tag from being added.', text('a tag')),
} as const satisfies Record<string, ActionDefinition>;

export type ActionName = keyof typeof ACTIONS;

export type ActionOfKind<Kind extends ActionDefinition['kind']> = {
  [Name in ActionName]: (typeof ACTIONS)[Name]['kind'] extends Kind ? Name : never;
}[ActionName];

/** The actions that are on: `true`, a string, or a list in running order. */
export type Actions = { readonly [Name in ActionOfKind<'boolean'>]?: true } & {
  readonly [Name in ActionOfKind<'string'>]?: string;
} & { readonly [Name in ActionOfKind<'multi'>]?: readonly string[] };

export const ACTION_NAMES = Object.keys(ACTIONS) as readonly ActionName[];
