/** Loaded on first need, to keep it out of the time to the first answer. */
export const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib');
