import { listen, setTimer } from '../support/natives.ts';
import { optionsOf } from '../support/options.ts';
import { matcher } from '../support/patterns.ts';

const PAUSE_MS = 500;

export default function removeCookie(pattern = '', ...rest: string[]): void {
  const matches = matcher(pattern);
  const labels = location.hostname.split('.');
  const domains = ['', ...labels.map((_, at) => `;domain=${labels.slice(at).join('.')}`)];
  const secure = location.protocol === 'https:' ? ';secure' : '';
  let scheduled = false;

  const remove = (): void => {
    scheduled = false;
    const names = document.cookie.split(';').map((cookie) => cookie.split('=')[0].trim());
    for (const name of names.filter((each) => each && matches(each))) {
      for (const domain of domains) {
        // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store is asynchronous, and needs HTTPS
        for (const path of ['', ';path=/']) document.cookie = `${name}=;max-age=0${domain}${path}${secure}`;
      }
    }
  };
  const removeSoon = (): void => {
    if (!scheduled) setTimer(remove, PAUSE_MS);
    scheduled = true;
  };

  remove();
  listen(window, 'beforeunload', remove);
  for (const type of optionsOf(rest).when?.match(/\b(?:scroll|keydown)\b/g) ?? []) listen(document, type, removeSoon);
}
