import { ACTIONS, type ActionDefinition, type ActionName } from '../../runtime/engine/actions/table.ts';
import { HANDLERS, type Step } from '../../runtime/pipeline/headers/handlers.ts';

const STEPS: Record<Step, string> = {
  'request tags':
    'The taggers see the request line and then each header, as the client sent them. Each new tag at once applies every ' +
    '`TAG:` section that matches it, so tags beat URL patterns, and of two tags the later wins. Last come the ' +
    '`NO-REQUEST-TAG:` sections.',
  'request head':
    'First the edits of single headers, then `crunch-client-header`, then the filters, then the additions (`Host` if it ' +
    'is missing, `X-Forwarded-For`, `add-header`, `Connection`), then the `client-header-order` of the config. An ' +
    'action that hides or replaces a header never adds one.',
  crunching:
    'The first of these that applies answers in place of the server: `limit-connect`, a built-in page, ' +
    '`Max-Forwards`, `block`, the trust file, a redirect. With `allow-cgi-request-crunching 1` the built-in pages come ' +
    'last. A path that starts with `/PRIVOXY-FORCE` loses that prefix and passes blocks, the trust file and redirects, ' +
    'unless the config has `enforce-blocks 1`.',
  'request body':
    'Only for a body with a `Content-Length` within `buffer-limit`, of any type. Blocks and redirects are looked at ' +
    'again after the taggers, and before the filters.',
  connecting: 'See [forwarding](../guides/forwarding.md) and [HTTPS inspection](../guides/https-inspection.md).',
  'response tags':
    'As for the request, from the status line on. Last come the `NO-RESPONSE-TAG:` sections, which see the tags of the ' +
    'request too.',
  'response head':
    'First the edits of single headers, then `crunch-server-header`, then the filters. After them a block or redirect ' +
    "that a response's tag switched on replaces the response.",
  'response body':
    'A body that a filter will read is held whole and decoded. Every other streams. See ' +
    '[which bodies are filtered](#which-bodies-are-filtered).',
};

/** What the line of help leaves out. */
const NOTES: Partial<Record<ActionName, string>> = {
  'add-header': 'It is added even if the header is there already, and no filter sees it.',
  block: 'The page names the file and line of the rule.',
  'client-body-tagger': 'The tag is the whole body after the jobs.',
  'client-header-filter':
    'A line that becomes empty is removed, and `\\r\\n` makes a further one. A changed request line gives a new ' +
    'destination, but the actions and `Host` stay. It cannot go from http to https.',
  'client-header-tagger': 'If any job matches a line, the tag is that whole line after the jobs.',
  'content-type-overwrite': 'Under `force-text-mode` that of any response. Also gives an empty document its type.',
  'crunch-client-header': 'Name and value both count, in exactly that letter case.',
  'crunch-incoming-cookies': 'Beats the two actions on lifetimes.',
  'deanimate-gifs': 'The frame is taken as it is stored, without those beneath it.',
  'delay-response': "Also the proxy's own responses.",
  'external-filter': 'Runs after every `filter`, and only with `--allow-external-filters`.',
  'fast-redirects':
    '`simple-check` takes all from the last `http://` or `https://` in the path and query. `check-decoded-url` splits ' +
    'at `?` and `&`, and decodes each piece.',
  filter: 'Filters run in the order in which they were switched on. [Filters](filters.md) has the syntax.',
  'force-text-mode': 'Also on a 206, and despite `X-Filter: No`.',
  'handle-as-empty-document': 'It is one space, with status 403, or 200 under `handle-as-empty-doc-returns-ok 1`.',
  'handle-as-image': 'Beats the empty document.',
  'hide-if-modified-since': 'A date that cannot be read is removed.',
  'hide-referrer': "`forge` gives the root of the request's own host. Also spelt `hide-referer`.",
  'limit-cookie-lifetime':
    'A later `Expires` or `Max-Age` is cut out, and a cookie without an end gets one. 0 acts as `session-cookies-only`.',
  'overwrite-last-modified': '`randomize` picks a time between the original and now.',
  redirect:
    'A parameter that starts with `s` is always a substitution, and must give an http or https URL. A redirect to the ' +
    'same URL is ignored. `fast-redirects` works on its result.',
  'server-header-filter': 'Changing Content-Type does not change whether the body is filtered.',
  'session-cookies-only': 'Cuts out `Expires` and `Max-Age`, unless they delete the cookie.',
  'set-image-blocker': 'A grey pattern or a transparent pixel, both PNG with status 403, or a redirect.',
};

function row(name: ActionName): string {
  const { kind, help, parameter }: ActionDefinition = ACTIONS[name];
  const expected = parameter?.expected.replace(/"([^"]*)"/g, '`$1`') ?? '';
  const cells = [`\`${name}\``, kind === 'multi' ? `${expected}; adds up` : expected, `${help} ${NOTES[name] ?? ''}`];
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

Every matching section applies, in the order of the files, and the last mention of an action wins. Where a parameter
"adds up", each \`+name{value}\` joins a list, \`-name{value}\` takes one value out, and \`-name\` empties it. While the
proxy is toggled off no URL pattern applies. \`privet explain RULES URL\` shows the outcome for a URL.

The actions stand below in the order of the steps in which they take effect.

${Object.entries(STEPS).map(section).join('\n\n')}

## Which bodies are filtered

| | |
| --- | --- |
| Type | The Content-Type line holds \`xml\`, \`script\`, or \`text/\` without \`plain\`, in lower case; or there is none. So HTML, CSS, JavaScript and SVG are filtered, and JSON is not. \`text/event-stream\` never is. |
| Status | Any that has a body, but 206. Where a filter is on, \`Range\`, \`If-Range\` and \`Request-Range\` are removed unless they start with \`bytes=0-\`. |
| Coding | None, gzip, deflate with or without its wrapper, br or zstd. The body goes on decoded, whether or not a filter changed it. Any other coding passes untouched, as does a body that cannot be decoded. |
| Size | Up to \`buffer-limit\`, both as sent and decoded. A larger body passes unfiltered. |

With \`enable-compression 1\`, a changed body of over 1,024 bytes is sent as deflate to a client that accepts it. \`ETag\`
and \`Content-MD5\` are left as the server sent them.
`;

export default { path: 'docs/reference/actions.md', text };
