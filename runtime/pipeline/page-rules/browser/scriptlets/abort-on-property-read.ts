import { abort } from '../support/abort.ts';
import { reach, trap } from '../support/traps.ts';

export default function abortOnPropertyRead(chain = ''): void {
  reach(chain, true, (owner, name) => trap(owner, name, { read: abort, write() {} }, true));
}
