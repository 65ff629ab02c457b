import { lowerAscii } from '../../base/byte-string.ts';
import type { ActionName, Actions } from '../../engine/actions/table.ts';
import { isFilterableText } from '../exchange/content-type.ts';
import { isKeyword } from '../exchange/keyword.ts';
import { leadingInteger } from '../exchange/leading-integer.ts';
import { limitCookieLifetime } from './cookies.ts';
import { hideIfModifiedSince, overwriteLastModified } from './date-edits.ts';
import { ANY_HEADER, blockOrReplace, type HeaderEdit, type HeaderEdits, remove, replaceValue } from './edit.ts';
import { hideReferrer } from './referrer.ts';

/** The steps of an exchange in which actions take effect. */
export type ActionStep =
  | 'request tags'
  | 'request head'
  | 'request body'
  | 'crunching'
  | 'connecting'
  | 'response tags'
  | 'response head'
  | 'response body';

interface Handler<Value> {
  readonly step: ActionStep;
  /** For an action that edits single lines of the head of its step. Any other is read by that step's own code. */
  readonly edits?: (value: Value, all: Actions) => HeaderEdits;
}

type Handlers = { readonly [Name in ActionName]: Handler<NonNullable<Actions[Name]>> };

const request = <Value>(edits: Handler<Value>['edits']): Handler<Value> => ({ step: 'request head', edits });
const response = <Value>(edits: Handler<Value>['edits']): Handler<Value> => ({ step: 'response head', edits });

const CLIENT_HINT = /^ua-/i;
const withoutClientHints: HeaderEdit = (line) => (CLIENT_HINT.test(line) ? undefined : line);

const appendClientAddress: HeaderEdit = (line, pass) => {
  pass.hasForwardedFor = true;
  return `${line}, ${pass.exchange.client.address}`;
};

/** How each action is carried out. The type makes sure that none is forgotten. */
export const HANDLERS: Handlers = {
  'client-header-tagger': { step: 'request tags' },
  'suppress-tag': { step: 'request tags' },

  'change-x-forwarded-for': request((how) => ({
    'x-forwarded-for': isKeyword(how, 'block') ? remove : appendClientAddress,
  })),
  'crunch-if-none-match': request(() => ({ 'if-none-match': remove })),
  'crunch-outgoing-cookies': request(() => ({ cookie: remove })),
  'hide-accept-language': request((value) => ({ 'accept-language': blockOrReplace('Accept-Language', value) })),
  'hide-from-header': request((value) => ({ from: blockOrReplace('From', value) })),
  'hide-if-modified-since': request((how) => ({ 'if-modified-since': hideIfModifiedSince(how) })),
  'hide-referrer': request((how) => ({ referer: hideReferrer(how) })),
  'hide-user-agent': request((value) => ({
    'user-agent': replaceValue('User-Agent', value),
    [ANY_HEADER]: withoutClientHints,
  })),
  'prevent-compression': request(() => ({ 'accept-encoding': remove, te: remove })),
  'crunch-client-header': request((text) => ({ [ANY_HEADER]: crunchLinesWith(text) })),
  'client-header-filter': { step: 'request head' },
  'add-header': { step: 'request head' },
  'downgrade-http-version': { step: 'request head' },

  'limit-connect': { step: 'crunching' },
  block: { step: 'crunching' },
  'pause-blocking': { step: 'crunching' },
  'handle-as-image': { step: 'crunching' },
  'set-image-blocker': { step: 'crunching' },
  'handle-as-empty-document': { step: 'crunching' },
  redirect: { step: 'crunching' },
  'fast-redirects': { step: 'crunching' },

  'client-body-tagger': { step: 'request body' },
  'client-body-filter': { step: 'request body' },

  'forward-override': { step: 'connecting' },
  'https-inspection': { step: 'connecting' },
  'ignore-certificate-errors': { step: 'connecting' },

  'server-header-tagger': { step: 'response tags' },

  'crunch-incoming-cookies': response(() => ({ 'set-cookie': remove })),
  'limit-cookie-lifetime': response((minutes) => ({ 'set-cookie': limitCookieLifetime(leadingInteger(minutes)) })),
  'session-cookies-only': response(
    (_, all): HeaderEdits =>
      all['limit-cookie-lifetime'] === undefined ? { 'set-cookie': limitCookieLifetime(0) } : {},
  ),
  'content-type-overwrite': response((type, all) => ({ 'content-type': overwriteContentType(type, all) })),
  'hide-content-disposition': response((value) => ({
    'content-disposition': blockOrReplace('Content-Disposition', value),
  })),
  'overwrite-last-modified': response((how) => ({ 'last-modified': overwriteLastModified(how) })),
  'crunch-server-header': response((text) => ({ [ANY_HEADER]: crunchLinesWith(text) })),
  'server-header-filter': { step: 'response head' },

  'ignore-page-rules': { step: 'response body' },
  'force-text-mode': { step: 'response body' },
  filter: { step: 'response body' },
  'deanimate-gifs': { step: 'response body' },
  'external-filter': { step: 'response body' },
  'delay-response': { step: 'response body' },
};

function crunchLinesWith(text: string): HeaderEdit {
  const lowered = lowerAscii(text);
  return (line, { caseless }) =>
    line.includes(text) || (caseless && isInName(line, text, lowered)) ? undefined : line;
}

/** Whether `text` begins in the header's name, in any letter case, and goes on exactly as the line does. */
function isInName(line: string, text: string, lowered: string): boolean {
  const colon = line.indexOf(':');
  const at = lowerAscii(line).indexOf(lowered);
  return at >= 0 && at < colon && line.startsWith(text.slice(colon - at), colon);
}

function overwriteContentType(type: string, all: Actions): HeaderEdit {
  return (line, { contentType, filterable }) => {
    const applies = line === contentType && (all['force-text-mode'] || (filterable && isFilterableText(line)));
    return applies ? `Content-Type: ${type}` : line;
  };
}
