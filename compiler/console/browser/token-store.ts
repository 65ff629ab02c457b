// The token is kept in localStorage, which belongs to one origin. A cookie would also go to every other port of the host.
const KEY = 'privet-admin-token';

export const tokenInLink = (): string | null => new URLSearchParams(location.search).get('token');

export function storedToken(): string | null {
  try {
    return localStorage.getItem(KEY);
  } catch {
    return null;
  }
}

/** Says whether the browser allows it. `null` forgets the token. */
export function storeToken(token: string | null): boolean {
  try {
    if (token === null) localStorage.removeItem(KEY);
    else localStorage.setItem(KEY, token);
    return true;
  } catch {
    return false;
  }
}
