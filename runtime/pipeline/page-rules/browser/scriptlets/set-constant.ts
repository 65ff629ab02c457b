import { optionsOf } from '../support/options.ts';
import { whenReady } from '../support/ready.ts';
import { reach, trap } from '../support/traps.ts';

export default function setConstant(chain = '', written = '', ...rest: string[]): void {
  // Older rules give the moment alone, as the third argument.
  const options = optionsOf(rest.length % 2 === 1 ? ['runAt', ...rest] : rest);
  const named = namedValues();
  if (!named.has(written) && !(/^-?\d+$/.test(written) && Math.abs(+written) <= 32767)) return;
  const constant = wrapped(named.has(written) ? named.get(written) : +written, options.as);
  const conflicts = (value: unknown): boolean =>
    value !== undefined &&
    value !== null &&
    constant !== undefined &&
    constant !== null &&
    typeof value !== typeof constant;

  whenReady(options.runAt, () =>
    reach(chain, true, (owner, name) => {
      if (conflicts(owner[name])) return;
      let current = constant;
      const read = (next: () => unknown): unknown => {
        next();
        return current;
      };
      const write = (value: unknown, next: (value: unknown) => void): void => {
        next(conflicts(value) ? value : current);
        if (conflicts(value)) current = value;
      };
      trap(owner, name, { read, write }, true);
    }),
  );
}

function namedValues(): Map<string, unknown> {
  // biome-ignore-start lint/complexity/useArrowFunction: a page may call these with `new`
  const functions = {
    noopFunc: function () {},
    trueFunc: function () {
      return true;
    },
    falseFunc: function () {
      return false;
    },
    throwFunc: function () {
      throw '';
    },
  };
  // biome-ignore-end lint/complexity/useArrowFunction: see above
  const empty = { '': '', "''": '', emptyStr: '', '[]': [], emptyArr: [], '{}': {}, emptyObj: {} };
  return new Map(Object.entries({ undefined, null: null, true: true, false: false, ...empty, ...functions }));
}

function wrapped(value: unknown, as: string | undefined): unknown {
  if (as === 'function') return () => value;
  if (as === 'callback') return () => () => value;
  if (as === 'resolved') return Promise.resolve(value);
  if (as !== 'rejected') return value;
  const rejected = Promise.reject(value);
  rejected.catch(() => {});
  return rejected;
}
