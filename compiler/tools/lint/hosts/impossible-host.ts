import type { HostGlob } from '../../../../grammar/patterns/ast.ts';
import {
  ANY_BYTE,
  BROKEN_CLASS,
  type GlobToken,
  STAR,
  tokenizeGlob,
} from '../../../../runtime/engine/patterns/label-glob.ts';

const ORDINARY_NAME = /^[a-z0-9_.*?-]*$/;
const IN_NAME = /[a-z0-9_-]/;
const IN_IPV6_ADDRESS = /[a-z0-9_:%-]/;

/** Whether the glob needs something that no host name or IP address holds. */
export function isImpossibleHost({ name }: HostGlob): boolean {
  return !ORDINARY_NAME.test(name) && firstImpossibleToken(name) !== undefined;
}

export function firstImpossibleToken(name: string): GlobToken | undefined {
  const allowed = name.includes(':') ? IN_IPV6_ADDRESS : IN_NAME;
  const occurs = (code: number): boolean => allowed.test(String.fromCharCode(code));
  return name
    .split('.')
    .flatMap(tokenizeGlob)
    .find((token) => {
      if (typeof token !== 'number') return ![...token].some((code) => code === 0x3a || occurs(code));
      return token === BROKEN_CLASS || (token !== STAR && token !== ANY_BYTE && !occurs(token));
    });
}
