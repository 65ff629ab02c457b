type Replacer = (key: string, value: unknown) => unknown;

/** Values with fewer members than this, at all depths together, are left to `JSON.stringify`. */
const SMALL_VALUE = 2000;

/** What `JSON.stringify` gives for plain data, in pieces: one string cannot hold more than about 500 MB. */
export function* jsonChunks(value: unknown, replacer?: Replacer): Generator<string> {
  if (typeof value !== 'object' || value === null || remainingAfter(value, SMALL_VALUE) > 0) {
    yield JSON.stringify(value, replacer) ?? 'null';
    return;
  }
  const isArray = Array.isArray(value);
  let separator = '';
  yield isArray ? '[' : '{';
  for (const [key, given] of isArray ? value.entries() : Object.entries(value)) {
    const member = replacer ? replacer(String(key), given) : given;
    if (member === undefined && !isArray) continue;
    yield isArray ? separator : `${separator}${JSON.stringify(key)}:`;
    if (typeof member === 'object') yield* jsonChunks(member, replacer);
    else yield JSON.stringify(member) ?? 'null';
    separator = ',';
  }
  yield isArray ? ']' : '}';
}

/** One line of JSON, in pieces. */
export function* jsonLine(value: unknown, replacer?: Replacer): Generator<string> {
  yield* jsonChunks(value, replacer);
  yield '\n';
}

/** `budget` less the number of members. Counting stops at zero. */
function remainingAfter(value: object, budget: number): number {
  let left = budget;
  for (const member of Array.isArray(value) ? value : Object.values(value)) {
    left = typeof member === 'object' && member !== null ? remainingAfter(member, left - 1) : left - 1;
    if (left <= 0) break;
  }
  return left;
}
