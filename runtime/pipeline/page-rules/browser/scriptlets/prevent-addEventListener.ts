import { asOwnCode } from '../support/natives.ts';
import { optionsOf } from '../support/options.ts';
import { matcher } from '../support/patterns.ts';
import { whenReady } from '../support/ready.ts';
import { sourceOf, wrap } from '../support/wrap.ts';

export default function preventAddEventListener(type = '', pattern = '', ...rest: string[]): void {
  if (!type && !pattern) return;
  const { elements, runAt } = optionsOf(rest);
  const [matchesType, matchesSource] = [matcher(type, true), matcher(pattern)];
  const matchesTarget = (target: unknown): boolean => {
    if (elements === undefined) return true;
    if (elements === 'window' || elements === 'document') return target === window[elements];
    return target instanceof Element && target.matches(elements);
  };
  const isUnwanted = ([name, handler]: unknown[], target: unknown): boolean => {
    try {
      const callback =
        typeof handler === 'function' ? handler : ((handler as EventListenerObject)?.handleEvent ?? handler);
      return matchesType(`${name}`) && matchesSource(sourceOf(callback)) && matchesTarget(target);
    } catch {
      return false;
    }
  };
  whenReady(runAt, () =>
    wrap(EventTarget.prototype, 'addEventListener', (parameters, proceed, self) =>
      asOwnCode(() => isUnwanted(parameters, self ?? window)) ? undefined : proceed(),
    ),
  );
}
