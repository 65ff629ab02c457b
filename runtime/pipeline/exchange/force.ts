import type { Target } from '../../message/target.ts';

/** A path that starts with this is neither blocked nor redirected, unless `enforce-blocks` is on. */
export const FORCE_PREFIX = '/PRIVOXY-FORCE';

const STARTS_WITH_PREFIX = new RegExp(`^${FORCE_PREFIX}`, 'i');

/** As in Privoxy, the prefix forces in any letter case, but is only removed in capitals. */
export function asksForForce({ path }: Target): boolean {
  return STARTS_WITH_PREFIX.test(path);
}

export function withoutForcePrefix(target: Target): Target {
  const rest = target.path.replaceAll(FORCE_PREFIX, '');
  // What is left must not run into the host's name.
  const path = rest[0] === '/' ? rest : `/${rest}`;
  return { ...target, url: target.url.slice(0, -target.path.length) + path, path };
}
