import type { IncomingMessage } from 'node:http';
import type { AdminContext, AdminHandler } from '../../runtime/service/admin/admin-server.ts';
import { type Answer, jsonAnswer, UNAUTHORIZED } from '../../runtime/service/admin/answer.ts';
import { Activity } from './activity.ts';
import { type Api, createApi } from './api.ts';
import { ApiError, FORBIDDEN, NOT_FOUND } from './api-error.ts';
import { readFields } from './request-body.ts';
import { MAX_EDITED_BYTES } from './rule-files.ts';
import type { RunningRules } from './running-rules.ts';

const API_PREFIX = '/api/';
/** Leaves room for JSON's escapes. */
const MAX_BODY_BYTES = 2 * MAX_EDITED_BYTES;

/** Serves the console on the admin port. Without the token, all that anyone gets is the form that asks for it. */
export function createConsole({ address, device, token, requests }: AdminContext, rules: RunningRules): AdminHandler {
  const activity = new Activity(requests, address.port);
  const api = createApi(device, rules, activity);

  async function answerPage(request: IncomingMessage, query: URLSearchParams): Promise<Answer> {
    const { CONSOLE_PAGE, SIGN_IN_PAGE } = await import('./pages.ts');
    const isAllowed = token.matches(Buffer.from(query.get('token') ?? '')) || token.authorizes(request);
    return isAllowed ? CONSOLE_PAGE : SIGN_IN_PAGE;
  }

  async function answerCall(request: IncomingMessage, name: string): Promise<Answer> {
    if (isCrossOrigin(request)) throw new ApiError(FORBIDDEN, 'Only the console may ask this.');
    if (!Object.hasOwn(api, name)) throw new ApiError(NOT_FOUND, 'The console has no such route.');
    if (request.method !== 'POST') return { status: 405, body: 'Use POST.\n', headers: { Allow: 'POST' } };
    return jsonAnswer((await api[name as keyof Api](await readFields(request, MAX_BODY_BYTES))) ?? null);
  }

  return {
    requestEnded: (record) => activity.add(record),
    async answer(request) {
      const [path, query] = (request.url ?? '').split(/\?(.*)/s);
      if (path === '/') return answerPage(request, new URLSearchParams(query));
      if (!token.authorizes(request)) return UNAUTHORIZED;
      return answerCall(request, path.startsWith(API_PREFIX) ? path.slice(API_PREFIX.length) : '').catch((error) => {
        if (!(error instanceof ApiError)) throw error;
        return { status: error.status, body: `${error.message}\n` };
      });
    },
  };
}

/** Behind a reverse proxy `Host` may differ from the origin, but browsers send `Sec-Fetch-Site` only over https and to localhost. */
function isCrossOrigin({ headers: { origin, host, 'sec-fetch-site': site } }: IncomingMessage): boolean {
  if (site !== undefined) return site !== 'same-origin';
  return origin !== undefined && origin.replace(/^https?:\/\//, '') !== host;
}
