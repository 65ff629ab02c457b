import type { Target } from '../decide/target.ts';

/** A path that starts with this is neither blocked nor redirected, unless `enforce-blocks` is on. */
export const FORCE_PREFIX = '/PRIVOXY-FORCE';

export function withoutForcePrefix(target: Target): Target {
  const rest = target.path.replaceAll(FORCE_PREFIX, '');
  // What is left must not run into the host's name.
  const path = rest[0] === '/' ? rest : `/${rest}`;
  return { ...target, url: target.url.slice(0, -target.path.length) + path, path };
}
