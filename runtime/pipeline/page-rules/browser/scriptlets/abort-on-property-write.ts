import { abort } from '../support/abort.ts';
import { reach, trap } from '../support/traps.ts';

export default function abortOnPropertyWrite(chain = ''): void {
  reach(chain, false, (owner, name) => {
    // Another scriptlet's trap on the property must stay, so its value goes and the property does not.
    trap(owner, name, { read: (next) => void next(), write: abort }, true);
  });
}
