// Injected code shares its globals with the page. These are saved before the page or a scriptlet can replace them.

export const { apply, construct, defineProperty, getOwnPropertyDescriptor, getPrototypeOf } = Reflect;
export const setTimer: (callback: () => void, milliseconds?: number) => number = window.setTimeout.bind(window);
export const Observer = MutationObserver;

const { addEventListener } = EventTarget.prototype;

let depth = 0;

/** Whether injected code is running. Its own reads and writes pass through every trap. */
export const isOwnCode = (): boolean => depth > 0;

export function asOwnCode<Result>(work: () => Result): Result {
  depth++;
  try {
    return work();
  } finally {
    depth--;
  }
}

export function listen<Kind extends Event>(target: EventTarget, type: string, listener: (event: Kind) => void): void {
  apply(addEventListener, target, [type, (event: Kind) => asOwnCode(() => listener(event)), true]);
}
