import { toByteString } from '../../../runtime/base/byte-string.ts';
import type { Api } from '../api.ts';
import { storedToken, storeToken, tokenInLink } from './token-store.ts';

const token = tokenInLink() ?? storedToken() ?? '';
// Out of the address bar, the token cannot end up in a bookmark or a screenshot.
if (storeToken(token)) history.replaceState(null, '', `/${location.hash}`);

export class CallError extends Error {
  /** `status` is 0 if the proxy did not answer. */
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export async function call<Name extends keyof Api>(
  name: Name,
  fields: object = {},
): Promise<Awaited<ReturnType<Api[Name]>>> {
  const response = await fetch(`/api/${name}`, {
    method: 'POST',
    headers: { Authorization: `Bearer ${toByteString(token)}`, 'Content-Type': 'application/json' },
    body: JSON.stringify(fields),
  }).catch(() => {
    throw new CallError(0, 'Privet does not answer. Is it still running?');
  });
  if (response.ok) return response.json();
  const expired = 'Privet has restarted with another token. Open the link that it printed.';
  throw new CallError(response.status, response.status === 401 ? expired : await response.text());
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function signOut(): void {
  storeToken(null);
  location.assign('/');
}
