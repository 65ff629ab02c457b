// What the proxy and the code that it injects agree on.

/** A page asks its own origin at this path for the generic selectors that it needs. The proxy answers in its place. */
export const LOOKUP_PATH = '/.privet/generic-selectors';
/** Marks the answer, so that a page never takes its own server's for one. */
export const LOOKUP_TYPE = 'text/x-privet-selectors';
export const MAX_LOOKUP_NAMES = 800;

/** A blocked frame posts this to its parent. */
export const COLLAPSE_MESSAGE = 'privet:collapse';

/** The name of the injected script in stack traces. */
export const SOURCE_URL = 'privet-page-rules';

/** The important declarations of a page's first cascade layer beat all its others. */
export const LAYER_START = '@layer privet{';
