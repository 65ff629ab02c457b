import type { NetworkOption } from '../../../grammar/lists/ast.ts';
import { asciiHostName, isSink } from '../../../grammar/lists/host-names.ts';
import { ANY_TYPE, TYPE } from '../../../runtime/engine/lists/resource-type.ts';
import { isWithin } from '../../../runtime/engine/patterns/host-matcher.ts';
import { type Conditions, compileRegex, neverMatches, type Skipped } from './draft.ts';
import { isModifier, readHeader, readModifier } from './modifier-options.ts';
import { LIST_OPTIONS } from './option-table.ts';

interface Options {
  readonly conditions: Conditions;
  /** The rule only cancels its twin. */
  readonly badfilter: boolean;
  readonly namesDocument: boolean;
  /** The kinds of element hiding that the exception switches off, as values of the modifier `hide`. */
  readonly hiding: readonly string[];
  /** It has no effect on requests: `@@||example.com^$generichide`. */
  readonly hidingOnly: boolean;
}

const HIDING = new Map([
  ['elemhide', ''],
  ['generichide', 'generic'],
  ['specifichide', 'specific'],
]);
/** These stand beside the resource types, and leave those in force. */
const FOREIGN_TYPE = /^(?:popup|popunder|webrtc|cname|genericblock|inline-script|inline-font)$/;
const BLOCKING_ANSWER = /^(?:NXDOMAIN|REFUSED|NOERROR|SERVFAIL);*$|^ad-block\.dns\.adguard\.com$/i;

/** A rule is never applied with a condition dropped: one condition that we do not carry out skips all of it. */
export function readOptions(options: readonly NetworkOption[], exception: boolean, forDns: boolean): Options | Skipped {
  const conditions: Conditions = exception ? { exception } : {};
  const hiding: string[] = [];
  let [wanted, unwanted, badfilter] = [0, 0, false];
  let foreignType: string | undefined;
  for (const { name: written, negated, value } of options) {
    const known = LIST_OPTIONS[written];
    const name = known?.aliasOf ?? written;
    if (name === 'reason' || /^_+$/.test(name)) continue;
    if (known === undefined) return { skipped: 'unknown option' };
    if (FOREIGN_TYPE.test(name) && value === undefined) {
      if (!negated) foreignType ??= name;
      continue;
    }
    if (!known.supported) return { skipped: name, inert: known.inert };
    if ((negated && !known.negatable) || (value !== undefined && known.value === undefined)) return invalid(name);

    const hides = HIDING.get(name);
    if (known.types !== undefined && negated) unwanted |= known.types;
    else if (known.types !== undefined) wanted |= known.types;
    else if (name === 'badfilter') badfilter = true;
    else if (hides !== undefined) hiding.push(hides);
    else if (name === 'dnsrewrite') {
      if (exception || !isBlockingAnswer(value ?? '')) return { skipped: name };
    } else if (!readCondition(name, negated, value, conditions)) return invalid(name);
    if (name === 'mp4') wanted |= TYPE.media;
  }

  if (hiding.length > 0 && !exception) return neverMatches('only an exception can switch element hiding off');
  if (foreignType && wanted === 0 && hiding.length === 0) {
    if (!isModifier(foreignType)) return { skipped: foreignType, inert: LIST_OPTIONS[foreignType].inert };
    if (!readModifier(foreignType, undefined, conditions)) return invalid(foreignType);
  }
  if (conditions.header && conditions.modifier) return invalid('header');
  if (!forDns && !conditions.pages && !conditions.notPages && !conditions.pageRegex && options.some(isDenyallow)) {
    return { skipped: 'invalid denyallow', mistake: 'denyallow needs domain= beside it' };
  }
  setTypes(conditions, wanted, unwanted);
  const namesDocument = (wanted & ~unwanted & TYPE.document) !== 0;
  const hidingOnly = hiding.length > 0 && wanted === 0 && !conditions.modifier;
  return contradictionIn(conditions) ?? { conditions, badfilter, namesDocument, hiding, hidingOnly };
}

const invalid = (name: string): Skipped => ({ skipped: `invalid ${name}` });
const isDenyallow = ({ name }: NetworkOption): boolean => name === 'denyallow';
const isBlockingAnswer = (answer: string): boolean =>
  BLOCKING_ANSWER.test(answer) || isSink(answer.replace(/^NOERROR;A+;/i, ''));

function setTypes(conditions: Conditions, wanted: number, unwanted: number): void {
  if (wanted === 0 && unwanted === 0) return;
  // As in uBlock Origin, `$~script` does not take in top-level pages, unless the rule only modifies them.
  const modifies = conditions.modifier !== undefined && conditions.modifier[0] !== 'redirect';
  const types = (wanted || (modifies ? ANY_TYPE : ANY_TYPE & ~TYPE.document)) & ~unwanted;
  if (types !== ANY_TYPE) conditions.types = types;
  else if (!conditions.exception) conditions.anyPage = true;
}

function contradictionIn({
  types,
  pages,
  notPages,
  hosts,
  notHosts,
  methods,
  notMethods,
}: Conditions): Skipped | undefined {
  if (types === 0) return neverMatches('its options leave no resource type');
  const excludesAll =
    (notPages && pages?.every((page) => notPages.includes(page))) ||
    (notMethods && methods?.every((method) => notMethods.includes(method))) ||
    (notHosts && hosts?.every((host) => notHosts.some((excluded) => isWithin(host, excluded))));
  return excludesAll ? neverMatches('an option excludes all that it names') : undefined;
}

function readCondition(name: string, negated: boolean, value: string | undefined, conditions: Conditions): boolean {
  if (isModifier(name)) return readModifier(name, value, conditions);
  switch (name) {
    case 'third-party':
    case 'first-party':
      return setOnce(conditions, 'thirdParty', (name === 'third-party') !== negated);
    case 'strict3p':
    case 'strict1p':
      return setOnce(conditions, 'strictThirdParty', (name === 'strict3p') !== negated);
    case 'important':
      return setOnce(conditions, 'important', true);
    case 'match-case':
      return negated || setOnce(conditions, 'matchCase', true);
    case 'domain':
      return readPages(value ?? '', conditions);
    case 'to':
      return readChoices((value ?? '').split('|'), domainName, conditions, 'hosts', 'notHosts');
    case 'denyallow':
      return readChoices(
        (value ?? '').split('|').map((host) => `~${host}`),
        domainName,
        conditions,
        'hosts',
        'notHosts',
      );
    case 'method':
      return readChoices((value ?? '').split('|'), methodName, conditions, 'methods', 'notMethods');
    default:
      return name === 'header' && readHeader(value ?? '', conditions);
  }
}

type Flag = 'thirdParty' | 'strictThirdParty' | 'important' | 'matchCase';

/** Gives false if an earlier option said the opposite. */
function setOnce(conditions: Conditions, flag: Flag, value: boolean): boolean {
  conditions[flag] ??= value;
  return conditions[flag] === value;
}

function readPages(value: string, conditions: Conditions): boolean {
  if (!value.includes('/')) return readChoices(value.split('|'), domainName, conditions, 'pages', 'notPages');
  const entries = value.match(/~?\/(?:\\.|[^\\/])+\/(?=\||$)|[^|]+/g) ?? [];
  for (const [prefix, key] of [
    ['/', 'pageRegex'],
    ['~/', 'notPageRegex'],
  ] as const) {
    const regexes = entries.filter((entry) => entry.startsWith(prefix));
    if (regexes.length === 0) continue;
    if (conditions[key] || !regexes.every((entry) => entry.length > prefix.length + 1 && entry.endsWith('/')))
      return false;
    const sources = regexes.map((entry) => `(?:${entry.slice(prefix.length, -1).replace(/\\([,|])/g, '$1')})`);
    conditions[key] = compileRegex(sources.join('|'), true);
    if (conditions[key] === undefined) return false;
  }
  return readChoices(
    entries.filter((entry) => !/^~?\//.test(entry)),
    domainName,
    conditions,
    'pages',
    'notPages',
  );
}

type ChoiceList = 'methods' | 'notMethods' | 'pages' | 'notPages' | 'hosts' | 'notHosts';

/** Reads the entries of `a|b|~c`, or gives false if one of them cannot be read. */
function readChoices(
  entries: readonly string[],
  read: (text: string) => string | undefined,
  conditions: Conditions,
  included: ChoiceList,
  excluded: ChoiceList,
): boolean {
  const lists = { in: [] as string[], out: [...(conditions[excluded] ?? [])] };
  for (const written of entries) {
    const isExcluded = written.startsWith('~');
    const choice = read(isExcluded ? written.slice(1) : written);
    if (choice === undefined || (!isExcluded && conditions[included])) return false;
    lists[isExcluded ? 'out' : 'in'].push(choice);
  }
  if (lists.in.length > 0) conditions[included] = lists.in.sort();
  if (lists.out.length > 0) conditions[excluded] = lists.out.sort();
  return true;
}

const methodName = (text: string): string | undefined => (/^[a-z-]+$/i.test(text) ? text.toLowerCase() : undefined);

function domainName(text: string): string | undefined {
  if (text[0] === '[') return /^\[[\da-f:]+\]$/i.test(text) ? text.slice(1, -1).toLowerCase() : undefined;
  if (!text.endsWith('.*')) return asciiHostName(text);
  const entity = asciiHostName(text.slice(0, -2));
  return entity && `${entity}.*`;
}
