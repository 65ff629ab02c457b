import { type BodyDirective, fakeBody } from '../support/fake-body.ts';
import { asOwnCode } from '../support/natives.ts';
import { fetchDetails, requestMatcher } from '../support/requests.ts';
import { shadowProperties } from '../support/shadow-properties.ts';
import { wrap } from '../support/wrap.ts';

const TYPE = /^(?:basic|cors|default|error|opaque)$/;

export default function preventFetch(conditions = '', directive: BodyDirective = '', type = ''): void {
  if (!conditions && !directive) return;
  const matches = requestMatcher(conditions);
  const overrides = overridesOf(type);
  const answer = (parameters: unknown[]): Promise<Response> | undefined => {
    try {
      const details = fetchDetails(parameters);
      if (!matches(details)) return undefined;
      const body = fakeBody(directive);
      const response = new Response(body, { statusText: 'OK', headers: { 'Content-Length': `${body.length}` } });
      return Promise.resolve(shadowProperties(response, { url: details.url, ...overrides }));
    } catch {
      return undefined;
    }
  };
  wrap(window, 'fetch', (parameters, proceed) => asOwnCode(() => answer(parameters)) ?? proceed());
}

/** A list chooses among a few values, and cannot forge text of its own. */
function overridesOf(written: string): Record<string, unknown> {
  const { ok, statusText, type } =
    written[0] === '{' ? JSON.parse(written) : { ok: null, statusText: null, type: written };
  return {
    ...(typeof ok === 'boolean' && { ok }),
    ...(/^(?:|OK|Not Found)$/.test(statusText) && { statusText }),
    ...(TYPE.test(type) && { type }),
  };
}
