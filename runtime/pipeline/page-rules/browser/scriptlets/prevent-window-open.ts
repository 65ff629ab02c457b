import { asOwnCode, setTimer } from '../support/natives.ts';
import { negatableMatcher } from '../support/patterns.ts';
import { wrap } from '../support/wrap.ts';

export default function preventWindowOpen(pattern = '', seconds = '', decoy = ''): void {
  const matches = negatableMatcher(pattern);
  const lifetime = (parseFloat(seconds) || 0) * 1000;
  wrap(window, 'open', (parameters, proceed) => {
    if (!asOwnCode(() => matches(parameters.join(' ')))) return proceed();
    if (!seconds) return null;
    if (decoy !== 'blank') return asOwnCode(() => hiddenWindow(`${parameters[0] ?? ''}`, decoy === 'obj', lifetime));
    parameters[0] = 'about:blank';
    const opened = proceed() as Window | null;
    setTimer(() => opened?.close(), lifetime);
    return opened;
  });
}

/** Stands in for a pop-up that the page insists on seeing open. */
function hiddenWindow(url: string, asObject: boolean, lifetime: number): unknown {
  const element = document.createElement(asObject ? 'object' : 'iframe');
  element.setAttribute(asObject ? 'data' : 'src', url);
  element.style.cssText = 'position:fixed;top:-1px;width:1px;height:1px;border:0;opacity:0;pointer-events:none';
  (document.body ?? document.documentElement).append(element);
  setTimer(() => element.remove(), lifetime);
  const inner = element.contentWindow ?? {};
  // The frame's own window would report being closed once the frame is gone, and throws once it is of another origin.
  const get = (_: object, name: string | symbol): unknown => {
    if (name === 'closed') return false;
    try {
      const value = Reflect.get(inner, name);
      return typeof value === 'function' ? value.bind(inner) : value;
    } catch {
      return undefined;
    }
  };
  return new Proxy({}, { get, set: () => true });
}
