import { isHarmless } from '../support/harmless-values.ts';
import { optionsOf } from '../support/options.ts';

export default function setCookie(name = '', value = '', path = '', ...rest: string[]): void {
  if (!name || !(value === '' || isHarmless(value))) return;
  const cookie = `${/^[\w!#$%&'*+.^`|~-]+$/.test(name) ? name : encodeURIComponent(name)}=${value}`;
  const isSet = (): boolean => document.cookie.split(/;\s*/).includes(cookie);
  if (isSet()) return;
  const secure = /^__(?:Host|Secure)-/.test(name) ? ';secure' : '';
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store is asynchronous, and needs HTTPS
  document.cookie = `${cookie}${path === 'none' ? '' : ';path=/'}${secure}`;
  if (optionsOf(rest).reload && isSet()) location.reload();
}
