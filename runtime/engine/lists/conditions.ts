import type { RootName } from '../format/keys.ts';
import type { RegexProgram } from '../regex/program.ts';

/** The conditions that every release evaluates. */
interface BasicConditions {
  readonly exception?: boolean;
  readonly important?: boolean;
  /** An exception with `$document`: it also covers all that a matching page loads. */
  readonly wholePage?: boolean;
  /** In lower case, unless `matchCase`. */
  readonly glob?: string;
  readonly regex?: RegexProgram;
  readonly matchCase?: boolean;
  readonly types?: number;
  readonly thirdParty?: boolean;
  readonly pages?: readonly string[];
  readonly notPages?: readonly string[];
  readonly methods?: readonly string[];
  readonly notMethods?: readonly string[];
  /** The rule blocks a top-level page wherever in the URL it matches. Release 0.1 assumes that of every rule. */
  readonly anyPage?: boolean;
}

export const MODIFIER_NAMES = ['redirect', 'redirect-rule', 'removeparam', 'csp', 'permissions', 'hide'] as const;
export type ModifierName = (typeof MODIFIER_NAMES)[number];

/** The conditions that release 0.1 does not know. A rule with any of them is stored where that release cannot match it. */
interface ExtendedConditions {
  /** What `glob` or `regex` is matched against, in place of the whole URL. */
  readonly subject?: 'host' | 'path';
  readonly scheme?: 'http' | 'https';
  /** From `to=` and `denyallow=`. */
  readonly hosts?: readonly string[];
  readonly notHosts?: readonly string[];
  /** Like `thirdParty`, but by whole host names. */
  readonly strictThirdParty?: boolean;
  /** The `/regex/` entries of `domain=`. */
  readonly pageRegex?: RegexProgram;
  readonly notPageRegex?: RegexProgram;
  /** A response header that must be there. Its value must match the regex, or must not. */
  readonly header?: readonly [name: string, value: RegexProgram | null, negated: boolean];
  /** What the rule does instead of blocking; `redirect` does both. The value of `hide` is generic, specific or empty. */
  readonly modifier?: readonly [name: ModifierName, value: string];
  /** For `removeparam=/regex/`. */
  readonly parameterRegex?: RegexProgram;
}

/** What a list rule asks of a request, beyond the domain in its record. */
export type ListConditions = BasicConditions & ExtendedConditions;

const EXTENDED: Record<keyof ExtendedConditions, true> = {
  subject: true,
  scheme: true,
  hosts: true,
  notHosts: true,
  strictThirdParty: true,
  pageRegex: true,
  notPageRegex: true,
  header: true,
  modifier: true,
  parameterRegex: true,
};

export function isExtended(conditions: ListConditions): boolean {
  for (const name in conditions) if (name in EXTENDED) return true;
  return false;
}

/**
 * Among an exception's `pages`, it stands for a request without one. Only exceptions that name a host get it, since
 * the others, each made for a few sites, would lift every block.
 */
export const UNKNOWN_PAGE = '';

/** Whether this is an exception that names its hosts apart from its pattern, and so opens every tunnel to them. */
export function opensTunnelsByHost({ exception, hosts, subject }: ListConditions, hasDomain: boolean): boolean {
  if (!exception) return false;
  return (subject === 'path' && hasDomain) || (hosts?.every((host) => host.includes('.')) ?? false);
}

const PLAIN: readonly RootName[] = ['url'];

/** The roots of the decision tree under which a list rule is indexed. */
export function rootsOf(conditions: ListConditions | undefined): readonly RootName[] {
  if (conditions === undefined) return PLAIN;
  if (conditions.header) return ['header'];
  const modifier = conditions.modifier?.[0];
  if (modifier === undefined) return conditions.wholePage ? ['url', 'page'] : PLAIN;
  return modifier === 'redirect' ? ['url', 'redirect-rule'] : [modifier];
}
