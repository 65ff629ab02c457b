import { abortingWhile } from '../support/abort.ts';
import { matcher } from '../support/patterns.ts';
import { reach, trap } from '../support/traps.ts';

const ownScript = document.currentScript;

export default function abortCurrentScript(chain = '', text = '', source = ''): void {
  const [matchesText, matchesSource] = [matcher(text), matcher(source)];
  const isUnwanted = (): boolean => {
    const script = document.currentScript;
    if (!(script instanceof HTMLScriptElement) || script === ownScript) return false;
    return matchesSource(script.src) && matchesText(textOf(script));
  };
  reach(chain, false, (owner, name) => trap(owner, name, abortingWhile(isUnwanted)));
}

function textOf({ textContent, src }: HTMLScriptElement): string {
  const [, type, data] = /^data:([^,]*),(.+)$/.exec(src) ?? [];
  if (data === undefined) return textContent ?? '';
  try {
    return type.endsWith(';base64') ? atob(data) : decodeURIComponent(data);
  } catch {
    return data;
  }
}
