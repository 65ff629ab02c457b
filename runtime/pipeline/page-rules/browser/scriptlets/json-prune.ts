import { asOwnCode, isOwnCode } from '../support/natives.ts';
import { negatableMatcher } from '../support/patterns.ts';
import { pruner } from '../support/prune.ts';
import { describeStack } from '../support/stack.ts';
import { wrap } from '../support/wrap.ts';

export default function jsonPrune(paths = '', required = '', stack = ''): void {
  if (!paths) return;
  const prune = pruner(paths, required);
  const matchesStack = negatableMatcher(stack);
  wrap(JSON, 'parse', (_, proceed) => {
    const value = proceed();
    if (!isOwnCode()) asOwnCode(() => (!stack || matchesStack(describeStack())) && prune(value));
    return value;
  });
}
