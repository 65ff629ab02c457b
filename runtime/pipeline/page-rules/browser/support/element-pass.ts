import { listen } from './natives.ts';
import { whenReady } from './ready.ts';
import { watch } from './watch.ts';

/** Edits the elements that match: once, or with the flag `stay` after every change. `complete` waits for the load. */
export function editElements(selector: string, flags: string, edit: (element: Element) => void): void {
  const pass = (): void => document.querySelectorAll(selector).forEach(edit);
  const start = (): unknown => (/\bstay\b/.test(flags) ? watch({ attributes: true }, pass) : pass());
  if (/\bcomplete\b/.test(flags)) whenReady('complete', start);
  else if (/\bstay\b/.test(flags)) start();
  else listen(document, 'DOMContentLoaded', start);
}
