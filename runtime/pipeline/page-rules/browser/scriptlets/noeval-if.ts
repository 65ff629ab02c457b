import { asOwnCode } from '../support/natives.ts';
import { matcher } from '../support/patterns.ts';
import { sourceOf, wrap } from '../support/wrap.ts';

export default function noevalIf(pattern = ''): void {
  if (!pattern) return;
  const matches = matcher(pattern);
  wrap(window, 'eval', ([code], proceed) => (asOwnCode(() => matches(sourceOf(code))) ? undefined : proceed()));
}
