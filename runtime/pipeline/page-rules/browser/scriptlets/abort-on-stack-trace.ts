import { abortingWhile } from '../support/abort.ts';
import { negatableMatcher } from '../support/patterns.ts';
import { describeStack } from '../support/stack.ts';
import { reach, trap } from '../support/traps.ts';

export default function abortOnStackTrace(chain = '', pattern = ''): void {
  if (!pattern) return;
  const matches = negatableMatcher(pattern);
  const aborting = abortingWhile(() => matches(describeStack()));
  reach(chain, true, (owner, name) => trap(owner, name, aborting));
}
