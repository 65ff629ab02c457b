// Runs on the page that asks for the token, and skips that page if this browser has signed in before.
import { storedToken, storeToken, tokenInLink } from './token-store.ts';

const stored = storedToken();
const refused = tokenInLink();
if (refused !== null) {
  if (refused === stored) storeToken(null);
  document.getElementById('refused')?.removeAttribute('hidden');
} else if (stored !== null) {
  document.body.hidden = true;
  location.replace(`/?${new URLSearchParams({ token: stored })}${location.hash}`);
}
document.querySelector('form')?.setAttribute('action', `/${location.hash}`);
