import type { NetworkOption } from '../../../grammar/lists/ast.ts';
import { asciiHostName } from '../../../grammar/lists/host-names.ts';
import type { ListConditions } from '../../../runtime/engine/lists/conditions.ts';
import { ANY_TYPE, TYPE } from '../../../runtime/engine/lists/resource-type.ts';

export type Conditions = { -readonly [Key in keyof ListConditions]: ListConditions[Key] };

export interface Options {
  readonly conditions: Conditions;
  /** The rule only cancels its twin. */
  readonly badfilter: boolean;
  readonly namesDocument: boolean;
}

/** A rule that is not carried out, and the heading under which the summary counts it. */
export interface Skipped {
  readonly skipped: string;
}

const TYPES = new Map<string, number>(
  Object.entries({
    ...TYPE,
    all: ANY_TYPE,
    doc: TYPE.document,
    frame: TYPE.subdocument,
    css: TYPE.stylesheet,
    xhr: TYPE.xmlhttprequest,
    beacon: TYPE.ping,
    'object-subrequest': TYPE.object,
  }),
);

const ELEMENT_HIDING = /^(?:elem|generic|specific|e|g|s)hide$/;
const KNOWN_BUT_SKIPPED = /^(?:popup|popunder|csp|redirect|redirect-rule|rewrite|removeparam|permissions|webrtc)$/;

/** A rule is never applied with a condition dropped: one option that we do not carry out skips all of it. */
export function readOptions(options: readonly NetworkOption[]): Options | Skipped {
  const conditions: Conditions = {};
  let [wanted, unwanted, badfilter] = [0, 0, false];
  for (const option of options) {
    const { name, negated, value } = option;
    const type = value === undefined ? TYPES.get(name) : undefined;
    if (type !== undefined && negated) unwanted |= type;
    else if (type !== undefined) wanted |= type;
    else if (name === 'badfilter' && !negated) badfilter = true;
    else if (!readCondition(option, conditions)) return { skipped: headingFor(name) };
  }
  const types = (wanted || ANY_TYPE) & ~unwanted;
  if (types !== ANY_TYPE) conditions.types = types;
  return { conditions, badfilter, namesDocument: (wanted & TYPE.document) !== 0 };
}

function headingFor(option: string): string {
  if (ELEMENT_HIDING.test(option)) return 'element hiding';
  return KNOWN_BUT_SKIPPED.test(option) ? option : 'unknown option';
}

function readCondition({ name, negated, value }: NetworkOption, conditions: Conditions): boolean {
  if (value !== undefined) {
    if (name === 'method') return !negated && readChoices(value, methodName, conditions, 'methods', 'notMethods');
    return (
      /^(?:domain|from)$/.test(name) && !negated && readChoices(value, pageDomain, conditions, 'pages', 'notPages')
    );
  }
  if (name === 'third-party' || name === '3p') conditions.thirdParty = !negated;
  else if (name === 'first-party' || name === '1p') conditions.thirdParty = negated;
  else if (name === 'important' && !negated) conditions.important = true;
  else if (name !== 'match-case') return false;
  else if (!negated) conditions.matchCase = true;
  return true;
}

type ChoiceList = 'methods' | 'notMethods' | 'pages' | 'notPages';

/** Reads `a|b|~c`, or gives false if one of them cannot be read. */
function readChoices(
  value: string,
  read: (text: string) => string | undefined,
  conditions: Conditions,
  included: ChoiceList,
  excluded: ChoiceList,
): boolean {
  if (conditions[included] || conditions[excluded]) return false;
  const lists: Record<'in' | 'out', string[]> = { in: [], out: [] };
  for (const written of value.split('|')) {
    const choice = read(written.replace(/^~/, ''));
    if (choice === undefined) return false;
    lists[written.startsWith('~') ? 'out' : 'in'].push(choice);
  }
  if (lists.in.length > 0) conditions[included] = lists.in.sort();
  if (lists.out.length > 0) conditions[excluded] = lists.out.sort();
  return true;
}

const methodName = (text: string): string | undefined => (/^[a-z-]+$/i.test(text) ? text.toLowerCase() : undefined);

function pageDomain(text: string): string | undefined {
  if (/^\[[\da-f:]+\]$/i.test(text)) return text.slice(1, -1).toLowerCase();
  if (!text.endsWith('.*')) return asciiHostName(text);
  const entity = asciiHostName(text.slice(0, -2));
  return entity && `${entity}.*`;
}
