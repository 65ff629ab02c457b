import { apply } from './natives.ts';

export type Callable = (...parameters: unknown[]) => unknown;

const nativeToString = Function.prototype.toString;
const originals = new WeakMap<object, object>();

/** The source of a callback, which may also be given as a string. */
export function sourceOf(callback: unknown): string {
  return typeof callback === 'function'
    ? apply(nativeToString, originals.get(callback) ?? callback, [])
    : `${callback}`;
}

/** Puts `handler` around a method. `proceed` calls the original with the arguments as they are by then. */
export function wrap(
  owner: object,
  name: string,
  handler: (parameters: unknown[], proceed: () => unknown, self: unknown) => unknown,
): void {
  const methods = owner as Record<string, Callable>;
  const original = methods[name];
  const wrapper = new Proxy(original, {
    apply: (target, self, parameters) => handler(parameters, () => apply(target, self, parameters), self),
  });
  originals.set(wrapper, originals.get(original) ?? original);
  methods[name] = wrapper;
}

// A proxy stringifies as native code, but without its name.
wrap(Function.prototype, 'toString', (_, proceed, self) =>
  originals.has(self as object) ? sourceOf(self) : proceed(),
);
