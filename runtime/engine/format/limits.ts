/** Room for over ten million names. It also bounds every section. */
export const MAX_BUNDLE_BYTES = 256 * 1024 * 1024;
