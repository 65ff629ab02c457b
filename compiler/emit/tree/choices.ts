import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import { type BranchName, SHORTEST_GRAM } from '../../../runtime/engine/format/keys.ts';
import { isExtended, opensTunnelsByHost } from '../../../runtime/engine/lists/conditions.ts';
import { hostPartOf } from '../../../runtime/engine/lists/url-glob.ts';
import { hasWildcard } from '../../../runtime/engine/patterns/label-glob.ts';
import type { UrlPatternProgram } from '../../../runtime/engine/patterns/url-matcher.ts';
import type { ListRule, Literals, ModelRule, UrlRule } from '../../model/model.ts';

/** One way to index a rule: whatever it matches has at least one of these keys on this branch. */
export interface Choice {
  readonly branch: BranchName;
  readonly keys: readonly string[];
}

const MAX_PORT_KEYS = 16;
const WEB_PORTS = ['80', '443'];
const WILDCARD = /\*|\?|\[[^\]]*\]?/;

export function choicesFor(rule: ModelRule): Choice[] {
  if (rule.kind === 'tag') return textChoices('tagText', rule.literals);
  return rule.kind === 'url' ? urlChoices(rule) : listChoices(rule);
}

/** The first choice, if that is one domain below a top-level domain. */
export function registeredDomainIn([first]: readonly Choice[]): string | undefined {
  return first?.branch === 'domain' && first.keys.length === 1 && first.keys[0].includes('.')
    ? first.keys[0]
    : undefined;
}

function urlChoices({ program, hostLiterals, pathLiterals }: UrlRule): Choice[] {
  const choices = program.host ? hostChoices(program.host) : [];
  // The tree sees the host without its empty labels.
  const normalized = hostLiterals?.map((literals) => literals.map((literal) => literal.replace(/\.{2,}/g, '.')));
  if (normalized) choices.push(...textChoices('hostText', normalized));
  if (program.ports) choices.push(...portChoices(program.ports));
  if (pathLiterals) choices.push(...textChoices('pathText', pathLiterals));
  return choices;
}

function hostChoices([name, , openEnd]: NonNullable<UrlPatternProgram['host']>): Choice[] {
  if (!openEnd && !hasWildcard(name)) return [{ branch: 'domain', keys: [name] }];
  const labels = name.split('.');
  const plainEnd = openEnd ? [] : labels.slice(labels.findLastIndex(hasWildcard) + 1);
  const others = labels.slice(0, labels.length - plainEnd.length).filter((label) => !hasWildcard(label));
  const pieces = hasWildcard(name) ? `.${name}.`.split(WILDCARD).map((piece) => [piece]) : [];
  return [
    ...(plainEnd.length > 0 ? [{ branch: 'domain', keys: [plainEnd.join('.')] } as const] : []),
    ...others.map((label): Choice => ({ branch: 'label', keys: [label] })),
    ...textChoices('hostText', pieces),
  ];
}

function portChoices(ports: readonly number[]): Choice[] {
  const keys: string[] = [];
  for (let at = 0; at < ports.length; at += 2) {
    for (let port = ports[at]; port <= ports[at + 1]; port++) if (keys.push(String(port)) > MAX_PORT_KEYS) return [];
  }
  // Nearly every request has one of these, so they would narrow nothing.
  return keys.length === 0 || keys.some((port) => WEB_PORTS.includes(port)) ? [] : [{ branch: 'port', keys }];
}

export const isEntity = (domain: string): boolean => domain.endsWith('*');

function listChoices({ domain, conditions, regexLiterals }: ListRule): Choice[] {
  const choices: Choice[] = domain === undefined ? [] : [{ branch: 'domain', keys: [domain] }];
  if (conditions === undefined) return choices;
  const { glob, exception, pages, pageRegex, hosts, subject } = conditions;
  if (hosts && !hosts.some(isEntity)) choices.push({ branch: 'domain', keys: hosts });
  // In a tunnel an exception applies by its host alone, and must be found by that.
  const byHostAlone = opensTunnelsByHost(conditions, domain !== undefined);
  if (regexLiterals && !byHostAlone) choices.push(...textChoices('urlText', regexLiterals));
  if (glob !== undefined && !byHostAlone) {
    const known = lowerAscii(exception && !subject ? hostPartOf(glob) : glob).replace(/^\|\|?|\|$/g, '');
    const pieces = known.slice(subject ? 0 : domain?.length).split(/[*^]/);
    choices.push(
      ...textChoices(
        'urlText',
        pieces.map((piece) => [piece]),
      ),
    );
  }
  // A rule that removes a parameter by name has no effect on a URL without that name.
  const [modifier, value = ''] = conditions.modifier ?? [];
  if (modifier === 'removeparam' && !exception && /^[\w.-]+$/.test(value)) {
    choices.push(...textChoices('urlText', [[value.toLowerCase()]]));
  }
  // Release 0.1 looks up no `example.*`, and must still find the rules that it can apply.
  if (pages && !pageRegex && (!pages.some(isEntity) || isExtended(conditions)))
    choices.push({ branch: 'pageDomain', keys: pages });
  return choices;
}

function textChoices(branch: BranchName, literals: Literals): Choice[] {
  const choices: Choice[] = [];
  for (const keys of literals) if (keys.length > 0 && keys.every(isLongEnough)) choices.push({ branch, keys });
  return choices;
}

const isLongEnough = (key: string): boolean => key.length >= SHORTEST_GRAM;
