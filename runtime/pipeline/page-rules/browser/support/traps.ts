import { apply, asOwnCode, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, isOwnCode } from './natives.ts';

type Owner = Record<string, unknown>;

/** `next` leads to the traps that were set earlier, and at last to the property. */
export interface Trap {
  read?(next: () => unknown): unknown;
  write?(value: unknown, next: (value: unknown) => void): void;
}

interface Accessors {
  read(self: unknown): unknown;
  write(self: unknown, value: unknown): void;
}

const trapped = new WeakMap<object, Map<string, Accessors>>();

const isObject = (value: unknown): value is Owner =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

/**
 * Adds a trap to a property. With `lock`, a property that did not exist cannot be deleted or declared anew, so a script
 * that declares a function of that name fails.
 */
export function trap(owner: object, name: string, { read, write }: Trap, lock = false): void {
  const byName = trapped.get(owner) ?? new Map<string, Accessors>();
  trapped.set(owner, byName);
  const accessors = byName.get(name) ?? takeOver(owner, name, lock);
  byName.set(name, accessors);
  const inner = { ...accessors };
  if (read) accessors.read = (self) => read(() => inner.read(self));
  if (write) accessors.write = (self, value) => write(value, (passed) => inner.write(self, passed));
}

function takeOver(owner: object, name: string, lock: boolean): Accessors {
  let found: PropertyDescriptor | undefined;
  for (let holder: object | null = owner; holder && !found; holder = getPrototypeOf(holder)) {
    found = getOwnPropertyDescriptor(holder, name);
  }
  const { get, set, value: initial } = found ?? {};
  // On a prototype, each object that inherits the property keeps a value of its own.
  const values = new WeakMap<object, unknown>([[owner, initial]]);
  const holderFor = (self: unknown): object => (isObject(self) ? self : owner);
  const plain: Accessors = {
    read: (self) => (get ? apply(get, self, []) : values.get(values.has(holderFor(self)) ? holderFor(self) : owner)),
    write: (self, value) => (set ? apply(set, self, [value]) : values.set(holderFor(self), value)),
  };
  const accessors = { ...plain };
  defineProperty(owner, name, {
    configurable: !lock || found !== undefined,
    get() {
      return (isOwnCode() ? plain : accessors).read(this);
    },
    set(value) {
      (isOwnCode() ? plain : accessors).write(this, value);
    },
  });
  return accessors;
}

/** Follows a dotted path from `window` to the owner of its last link. With `waits`, a missing link is awaited. */
export function reach(chain: string, waits: boolean, use: (owner: Owner, name: string) => void): void {
  const links = chain.split('.');
  const seen = links.map(() => new WeakSet<object>());
  const follow = (owner: unknown, at: number): void => {
    if (!isObject(owner) || seen[at].has(owner)) return;
    seen[at].add(owner);
    const name = links[at];
    if (at === links.length - 1) use(owner, name);
    else if (isObject(owner[name]) || !waits) follow(owner[name], at + 1);
    else {
      trap(owner, name, {
        write(value, next) {
          next(value);
          asOwnCode(() => follow(value, at + 1));
        },
      });
    }
  };
  if (chain) follow(window, 0);
}
