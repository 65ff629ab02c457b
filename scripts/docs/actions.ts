import { ACTIONS, type ActionDefinition, type ActionName } from '../../runtime/engine/actions/table.ts';
import { type ActionStep, HANDLERS } from '../../runtime/pipeline/headers/handlers.ts';

const STEPS: Record<ActionStep, string> = {
  'request tags':
    'The taggers see the request line and then each header, as the client sent them. Each new tag at once applies every ' +
    '`TAG:` section that matches it, so tags beat URL patterns, and of two tags the later wins. Last come the ' +
    '`NO-REQUEST-TAG:` sections.',
  'request head':
    'The actions that edit single headers run first, then `crunch-client-header`, and then the filters. After that the ' +
    'proxy adds `Host` if it is missing, `X-Forwarded-For`, the lines of `add-header` and `Connection`, and sorts the ' +
    "headers by the config's `client-header-order`. An action that hides or replaces a header never adds a missing one.",
  crunching:
    '"Crunching" is Privoxy\'s word for answering a request in place of the server. The first of these that applies gives ' +
    'the answer: `limit-connect`, a built-in page, `Max-Forwards: 0`, `block`, the trust file, a redirect. With ' +
    '`allow-cgi-request-crunching 1` the built-in pages come last. A path that starts with `/PRIVOXY-FORCE` loses that ' +
    'prefix and bypasses blocks, the trust file and redirects, unless the config has `enforce-blocks 1`.',
  'request body':
    'These apply to a body of any type, but only if it has a `Content-Length` within `buffer-limit`. A block or redirect ' +
    'that one of the new tags switches on takes effect before the filters run.',
  connecting: 'See [forwarding](../guides/forwarding.md) and [HTTPS inspection](../guides/https-inspection.md).',
  'response tags':
    'The taggers see the status line and then each header, and their tags apply as those of the request do. Last come ' +
    "the `NO-RESPONSE-TAG:` sections, which see the request's tags too.",
  'response head':
    'The actions that edit single headers run first, then `crunch-server-header`, and then the filters. If a tag of the ' +
    'response has switched on a block or a redirect, that then replaces the response.',
  'response body':
    'A body that [will be filtered](#which-bodies-are-filtered) is buffered whole and decoded. All others are streamed.',
};

/** What the line of help leaves out. */
const NOTES: Partial<Record<ActionName, string>> = {
  'add-header': 'It is added even if the header is there already, and no filter sees it.',
  block: 'The page names the file and line of the rule.',
  'client-body-tagger': 'The tag is the whole body after the jobs.',
  'client-header-filter':
    'A line that becomes empty is removed, and `\\r\\n` starts another. A changed request line sends the request ' +
    'elsewhere, but the actions and `Host` stay as they were. It cannot change http to https.',
  'client-header-tagger': 'If any job matches a line, the tag is that whole line after the jobs.',
  'content-type-overwrite':
    'Under `force-text-mode` it applies to any response. It also sets the type of an empty document.',
  'crunch-client-header':
    'The text may be in the name or the value, and case matters, except in the names of HTTP/2 headers.',
  'crunch-incoming-cookies': 'It overrides `limit-cookie-lifetime` and `session-cookies-only`.',
  'deanimate-gifs': 'The frame is not merged with earlier ones, so it may be incomplete.',
  'delay-response': "It also delays the proxy's own responses.",
  'external-filter': 'It runs after every `filter`, and only with `--allow-external-filters`.',
  'fast-redirects':
    '`simple-check` takes everything from the last `http://` or `https://` in the path and query. `check-decoded-url` splits ' +
    'at `?` and `&`, and decodes each piece.',
  filter: 'Filters run in the order in which they were switched on. [Filters](filters.md) has the syntax.',
  'force-text-mode': 'They then also run on a 206 response, and despite `X-Filter: No`.',
  'handle-as-empty-document':
    'The document is a single space, with status 403, or 200 under `handle-as-empty-doc-returns-ok 1`.',
  'handle-as-image': 'It overrides `handle-as-empty-document`.',
  'hide-if-modified-since': 'A date that cannot be read is removed.',
  'hide-referrer': "`forge` gives the root of the request's own host. The action may also be spelt `hide-referer`.",
  'limit-cookie-lifetime':
    'A later `Expires` or `Max-Age` is removed, and a cookie without an expiry gets one. 0 acts as `session-cookies-only`.',
  'overwrite-last-modified': '`randomize` picks a time between the original and now.',
  redirect:
    'A parameter that starts with `s` is always a substitution, and must give an http or https URL. A redirect to the ' +
    'same URL is ignored. `fast-redirects` works on its result.',
  'server-header-filter': 'Changing Content-Type does not change whether the body is filtered.',
  'session-cookies-only': 'It removes `Expires` and `Max-Age`, unless they delete the cookie.',
  'set-image-blocker':
    '`pattern` is a grey pattern and `blank` a transparent pixel, both PNG with status 403. A URL gives a redirect.',
};

function row(name: ActionName): string {
  const { kind, help, parameter }: ActionDefinition = ACTIONS[name];
  const expected = parameter?.expected.replace(/"([^"]*)"/g, '`$1`') ?? '';
  const cells = [
    `\`${name}\``,
    kind === 'multi' ? `${expected} (multi-value)` : expected,
    `${help} ${NOTES[name] ?? ''}`,
  ];
  return `| ${cells.map((cell) => cell.trim()).join(' | ')} |`;
}

function section([step, about]: [string, string], index: number): string {
  const names = (Object.keys(HANDLERS) as ActionName[]).filter((name) => HANDLERS[name].step === step);
  return `## ${index + 1}. ${step[0].toUpperCase()}${step.slice(1)}

${about}

| Action | Parameter | Effect |
| --- | --- | --- |
${names.map(row).join('\n')}`;
}

const text = `<!-- Generated by scripts/docs/actions.ts -->
# Actions

A section of an actions file switches actions on with \`+\` and off with \`-\`, for the patterns below it:

\`\`\`
{+block{Tracker.} +handle-as-image -filter}
.tracker.example/pixel
\`\`\`

Every matching section applies, in the order of the files, and the last mention of an action wins. A multi-value action
keeps a list: \`+name{value}\` adds to it, \`-name{value}\` removes one value, and \`-name\` empties it. While the
proxy is toggled off, no URL pattern applies. \`privet explain RULES URL\` shows the outcome for a URL.

The actions are listed in the order of the steps in which they take effect.

${Object.entries(STEPS).map(section).join('\n\n')}

## Which bodies are filtered

A response is filtered if it meets all of these conditions.

| Property | Condition |
| --- | --- |
| Type | The Content-Type contains \`xml\`, \`script\`, or \`text/\` without \`plain\`, in lower case, or the header is missing. So HTML, CSS, JavaScript and SVG are filtered, and JSON is not. \`text/event-stream\` never is. |
| Status | It is not 206. A part of a body cannot be filtered, so where a filter is on, the request loses \`Range\`, \`If-Range\` and \`Request-Range\` unless they start with \`bytes=0-\`. |
| Coding | The body is uncompressed, or in gzip, deflate, Brotli or zstd. The client gets it decoded, whether or not a filter changed it. A body that cannot be decoded passes unchanged. |
| Size | The body fits into \`buffer-limit\`, both as sent and decoded. |

With \`enable-compression 1\`, a changed body of over 1,024 bytes is sent as deflate to a client that accepts it. \`ETag\`
and \`Content-MD5\` are left as the server sent them.
`;

export default { path: 'docs/reference/actions.md', text };
