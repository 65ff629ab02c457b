/** The addon is looked for from here. A worker, which has no file of its own, is given its parent's. */
export const MODULE_URL = import.meta.url;

type Re2Constructor = new (source: string, flags: string) => RegExp;

/** These keep one thread's handle for the whole process, and abort it when a later thread loads them. */
const CRASHING_VERSIONS = /^1\.23\./;

let addon: Re2Constructor | null | undefined;

/** The regex on RE2, unless the optional addon is missing or finds it too large. */
export function createRe2(source: string, flags: string): RegExp | undefined {
  if (addon === undefined) addon = loadAddon();
  try {
    return addon ? new addon(source, `${flags}u`) : undefined;
  } catch {
    return undefined;
  }
}

function loadAddon(): Re2Constructor | null {
  try {
    if (process.env.PRIVET_NO_RE2 === '1') return null;
    const load = process.getBuiltinModule('node:module').createRequire(MODULE_URL);
    return CRASHING_VERSIONS.test(load('re2/package.json').version) ? null : load('re2');
  } catch {
    return null;
  }
}
