// How the compiler indexes a rule and the runtime looks it up. A key only yields candidates, which are then tested
// in full, so a hash collision costs time and never changes a result.

/**
 * - `url`, `tag`, `clientTag`: the patterns of those kinds. List rules are under `url`.
 * - `page`: Adblock exceptions for everything on a page, which are matched against that page's URL.
 * - `idle`: redundant rules, which cannot change a result. Only `explain` looks there.
 */
export const ROOT_NAMES = ['url', 'tag', 'clientTag', 'page', 'idle'] as const;
/** For list rules with the Adblock option of that name. A bundle has such a root only if it has such rules. */
export const OPTIONAL_ROOT_NAMES = ['header', 'redirect-rule', 'removeparam', 'csp', 'permissions', 'hide'] as const;
export type RootName = (typeof ROOT_NAMES | typeof OPTIONAL_ROOT_NAMES)[number];

/** What a node may branch on. Each node stores the sum of those that it uses. */
export const BRANCH = {
  /** The last labels of the host. */
  domain: 1,
  /** One whole label, anywhere in the host. */
  label: 2,
  /** A few bytes of the host, which has a dot added at each end. */
  hostText: 4,
  port: 8,
  pathText: 16,
  urlText: 32,
  /** The last labels of the referring page's host. */
  pageDomain: 64,
  tagText: 128,
} as const;
export type BranchName = keyof typeof BRANCH;
/** Added to that sum where a `pageDomain` key has the form `example.*`. */
export const BY_PAGE_ENTITY = 256;

/** A node is its branches, its number of rules, then those rules. */
export const NODE_HEADER_WORDS = 2;
export const MAX_TREE_DEPTH = 4;

export const NAME_SEED = 0x11c9dc5;
/** Names are hashed from their end, so that one pass yields the key of every domain that a host lies in. */
export const extendName = (key: number, code: number): number => Math.imul(key ^ code, 0x01000193);

export function nameKey(name: string): number {
  let key = NAME_SEED;
  for (let at = name.length - 1; at >= 0; at--) key = extendName(key, name.charCodeAt(at));
  return key;
}

export const SHORTEST_GRAM = 3;
export const LONGEST_GRAM = 6;
export const BLOOM_GRAM = 4;
export const SYMBOL_BITS = 5;

/**
 * The last six bytes of a text, five bits of each. Those bits are the same for both cases of a letter. `findGrams`
 * repeats this function, `bloomSlot` and `longGramBits`.
 */
export const slide = (window: number, code: number): number => ((window << 5) | (code & 31)) & 0x3fffffff;

/** The key for the last `length` bytes of a window. The bit above them tells the lengths apart. */
export function gramKey(window: number, length: number): number {
  const marker = 1 << (length * SYMBOL_BITS);
  return (window & (marker - 1)) | marker;
}

/** A Bloom filter skips most hash lookups. The last four bytes of a window choose one of its words. */
export const bloomSlot = (window: number, shift: number): number => Math.imul(window & 0xfffff, 0x9e3779b1) >>> shift;
export const bloomShift = (filterLength: number): number => Math.clz32(filterLength) + 1;

/** The three lowest bits of that word each say that a key of one of the shorter lengths may end here. */
export const shortGramBit = (length: number): number => 1 << (length - SHORTEST_GRAM);
/** A key of the longest length may end here if the word has the bits for both of the window's first two bytes. */
export const longGramBits = (window: number): number => (8 << (window >>> 20)) | (8 << (window >>> 25));

/** Its low bits choose a bucket, and its high bits are kept in the edge to tell it from its neighbours. */
export function edgeHash(node: number, branch: number, key: number): number {
  let hash = Math.imul(key ^ Math.imul(node + 1, 0x9e3779b1) ^ Math.imul(branch, 0x7feb352d), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}
