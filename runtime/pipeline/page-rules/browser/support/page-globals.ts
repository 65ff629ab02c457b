/** A page's objects, whose shape is the page's business. */
export type Loose = Record<string, unknown>;

export const globals = window as unknown as Loose;

export const noop = (): void => {};

/** The global of this name, which the page may have begun to fill. */
export function globalObject(name: string): Loose {
  globals[name] ||= {};
  return globals[name] as Loose;
}

/** An object that has each of the space-separated names as a method. */
export function methods(names: string, method: (this: unknown, ...parameters: never[]) => unknown = noop): Loose {
  const object: Loose = {};
  for (const name of names.split(/\s+/)) object[name] = method;
  return object;
}

/** Calls back into the page, whose faults must not stop the stand-in. */
export function callBack(callback: unknown, ...parameters: unknown[]): void {
  try {
    if (typeof callback === 'function') callback(...parameters);
  } catch (error) {
    console.error(error);
  }
}

export const itemsOf = (queue: unknown): unknown[] => (Array.isArray(queue) ? [...queue] : []);
