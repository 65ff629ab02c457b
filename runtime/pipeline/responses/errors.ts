import { displayText } from '../../base/byte-string.ts';
import { FAILURES, type Failure } from '../../message/failure.ts';
import { isMethod } from '../exchange/destination.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { html } from './html.ts';
import { HTML_TYPE, noticePage, shownUrl } from './layout.ts';
import { type LocalResponse, localResponse } from './local-response.ts';

const CHALLENGE = 'Proxy-Authenticate: Basic realm="Privet", charset="UTF-8"';

/** Tells the client what went wrong, and closes. `cause` is a byte string, and is shown as text. */
export function errorResponse(failure: Failure, cause?: string, exchange?: Exchange): LocalResponse {
  const { status, reason, title, advice } = FAILURES[failure];
  if (title === undefined || exchange === undefined) return plainError(failure, cause, exchange);
  const content = html`${shownUrl(exchange.target)}
${cause && html`<p><strong>${displayText(cause)}</strong></p>`}
<p>${advice}</p>`;
  const body = noticePage(title, content, exchange.environment.ruleset.settings);
  return localResponse(exchange, 'failed', { status, reason, type: HTML_TYPE, body });
}

function plainError(failure: Failure, cause: string | undefined, exchange: Exchange | undefined): LocalResponse {
  const { status, reason, title, advice } = FAILURES[failure];
  const body = `${[title, advice, cause].filter(Boolean).join('\n')}\n`;
  const headers = ['Content-Type: text/plain', `Content-Length: ${body.length}`];
  if (failure === 'password-required') headers.unshift(CHALLENGE);
  return {
    head: { version: 'HTTP/1.1', status, reason, headers },
    body: exchange && isMethod(exchange.received, 'HEAD') ? '' : body,
    outcome: 'failed',
  };
}
