import { FILTER_KINDS } from '../filters/ast.ts';
import { LIST_FORMATS } from '../lists/ast.ts';
import { ELEMENT_ACTIONS, OPERATORS } from '../lists/page-rules/ast.ts';
import type { NodeKind, NodeOf, NodesIn } from './node.ts';

interface ValueField {
  /** A JSON schema. */
  readonly value: object;
}

interface ChildField<Kind> {
  readonly kinds: readonly Kind[];
  readonly list: boolean;
}

export type Field = (ValueField | ChildField<NodeKind>) & { readonly optional?: true };

type FieldFor<Type> = ([NodesIn<Type>] extends [never] ? ValueField : ChildField<NodesIn<Type>['kind']>) &
  (undefined extends Type ? { readonly optional: true } : { readonly optional?: never });

type FieldsOf<Node> = { readonly [Name in Exclude<keyof Node, 'kind' | 'start' | 'end'>]: FieldFor<Node[Name]> };

const one = <const Kind>(...kinds: Kind[]): ChildField<Kind> => ({ kinds, list: false });
const many = <const Kind>(...kinds: Kind[]): ChildField<Kind> => ({ kinds, list: true });
const optional = <Required>(field: Required): Required & { optional: true } => ({ ...field, optional: true });
const choice = (...values: string[]): ValueField => ({ value: { enum: values } });

const text = { value: { type: 'string' } };
const flag = { value: { type: 'boolean' } };
const integer = { value: { type: 'integer' } };
const flags = { value: { type: 'object', additionalProperties: flag.value } };
const word = one('Word');
const comments = many('Comment');
const regex = one('PcrePattern');
const steps = many('CssStep', 'OperatorStep');
const branches = many('PcreBranch');

const PCRE_ITEMS = [
  'PcreLiteral',
  'PcreDot',
  'PcreShorthand',
  'PcreProperty',
  'PcreAnchor',
  'PcreReference',
  'PcreFlagChange',
  'PcreVerb',
  'PcreVariable',
  'PcreClass',
  'PcreGroup',
  'PcreConditional',
  'PcreRepeat',
] as const;

/**
 * The fields of each kind of node, children in the order in which they are written. The visitor and the JSON schema both
 * come from this table, and the type checker holds it against the node types.
 */
export const FIELDS: { readonly [Kind in NodeKind]: FieldsOf<NodeOf<Kind>> } = {
  Comment: { text },
  BadLine: { text },
  Word: { text },

  ActionsFile: { blocks: many('SettingsBlock', 'DescriptionBlock', 'AliasBlock', 'Section', 'BadLine'), comments },
  SettingsBlock: { header: word, lines: many('VersionSetting', 'Word') },
  VersionSetting: { version: word },
  DescriptionBlock: { header: word, lines: many('Word') },
  AliasBlock: { header: word, lines: many('AliasDefinition', 'BadLine') },
  AliasDefinition: { name: word, actions: many('ActionUse') },
  Section: { header: one('SectionHeader', 'BadLine'), patterns: many('UrlPattern', 'TagPattern', 'BadLine') },
  SectionHeader: { actions: many('ActionUse') },
  ActionUse: { name: word, parameter: optional(word) },

  UrlPattern: {
    text,
    host: optional(one('HostGlob', 'HostRegex')),
    ports: optional(one('PortList')),
    path: optional(one('PathPattern')),
  },
  HostGlob: { text, name: text, openStart: flag, openEnd: flag },
  HostRegex: { text, regex },
  PortList: { text },
  PathPattern: { text, regex: optional(regex) },
  TagPattern: { text, tagKind: choice('TAG', 'CLIENT-TAG', 'NO-REQUEST-TAG', 'NO-RESPONSE-TAG'), regex },

  FilterFile: { strays: many('BadLine'), blocks: many('FilterBlock'), comments },
  FilterBlock: {
    filterKind: choice(...FILTER_KINDS),
    name: word,
    description: optional(word),
    dynamic: flag,
    lines: many('Job', 'FilterCommand', 'BadLine'),
  },
  FilterCommand: { text },
  Job: { text, delimiter: text, regex, replacement: one('Replacement'), options: one('JobOptions') },
  JobOptions: { text, global: flag, literal: flag, dynamic: flag, ignored: text },
  Replacement: { parts: many('ReplacementText', 'ReplacementEscape', 'ReplacementReference', 'ReplacementVariable') },
  ReplacementText: { text },
  ReplacementEscape: { written: text, text },
  ReplacementReference: { target: { value: { anyOf: [integer.value, choice('last', 'before', 'after').value] } } },
  ReplacementVariable: { name: text },

  ConfigFile: {
    lines: many('Directive', 'ForwardDirective', 'AccessDirective', 'ClientTagDirective', 'BadLine'),
    comments,
  },
  Directive: { name: word, argument: optional(word) },
  ForwardDirective: {
    name: word,
    argument: word,
    pattern: one('UrlPattern'),
    socksServer: optional(word),
    parent: word,
  },
  AccessDirective: { name: word, argument: word, source: word, destination: optional(word) },
  ClientTagDirective: { name: word, argument: word, tag: word, description: word },

  TrustFile: { lines: many('TrustEntry', 'BadLine'), comments },
  TrustEntry: { effect: choice('allow', 'referrer', 'deny'), text, pattern: one('UrlPattern') },

  ListFile: {
    format: choice(...LIST_FORMATS),
    lines: many(
      'HostsEntry',
      'ListedName',
      'NetworkRule',
      'CosmeticRule',
      'HostRule',
      'PatternRule',
      'UnsupportedRule',
      'IgnoredLine',
      'BadLine',
    ),
    includes: many('Word'),
    comments,
  },
  HostsEntry: { address: text, names: many('ListedName') },
  ListedName: { name: text },
  HostRule: {
    text,
    effect: choice('block', 'allow', 'route', 'local'),
    scope: choice('exact', 'domain', 'subdomains'),
    names: { value: { type: 'array', items: text.value } },
  },
  PatternRule: {
    text,
    exception: flag,
    scheme: optional(choice('http', 'https')),
    host: optional(text),
    subject: choice('url', 'host', 'path'),
    glob: optional(text),
    regex: optional(regex),
  },
  UnsupportedRule: { text, exception: flag, feature: text },
  IgnoredLine: { text, reason: choice('inactive', 'structure') },
  NetworkRule: { text, exception: flag, pattern: word, regex: optional(regex), options: many('NetworkOption') },
  NetworkOption: { name: text, negated: flag, value: optional(text) },
  CosmeticRule: {
    text,
    purpose: choice('element hiding', 'scriptlet', 'HTML filtering'),
    exception: flag,
    hosts: many('PageHost'),
    body: optional(one('ElementQuery', 'ScriptletCall', 'HeaderRemoval')),
  },
  PageHost: { name: text, regex: optional(regex), negated: flag, frames: flag },
  ElementQuery: { steps, action: optional(one('ElementAction')) },
  CssStep: { text, portable: flag },
  OperatorStep: { name: choice(...OPERATORS), argument: word, steps },
  ElementAction: { name: choice(...ELEMENT_ACTIONS), argument: word },
  ScriptletCall: { name: optional(word), arguments: many('Word') },
  HeaderRemoval: { name: text },

  PcrePattern: {
    text,
    flags,
    settings: { value: { type: 'array', items: text.value } },
    groupCount: integer,
    branches,
  },
  PcreBranch: { items: many(...PCRE_ITEMS) },
  PcreLiteral: { text },
  PcreDot: {},
  PcreShorthand: { letter: text },
  PcreProperty: { name: text, negated: flag },
  PcreAnchor: { symbol: text },
  PcreReference: { use: choice('text', 'call', 'is-set'), group: { value: { anyOf: [integer.value, text.value] } } },
  PcreFlagChange: { flags },
  PcreVerb: { name: text, argument: text },
  PcreVariable: { name: text },
  PcreClass: {
    negated: flag,
    members: many('PcreClassRange', 'PcrePosixClass', 'PcreShorthand', 'PcreProperty', 'PcreVariable'),
  },
  PcreClassRange: { from: integer, to: integer },
  PcrePosixClass: { name: text, negated: flag },
  PcreGroup: { type: text, number: optional(integer), name: optional(text), flags: optional(flags), branches },
  PcreStateTest: { text },
  PcreConditional: { condition: one('PcreReference', 'PcreStateTest', 'PcreGroup'), branches },
  PcreRepeat: { item: one(...PCRE_ITEMS), min: integer, max: optional(integer), suffix: choice('', '?', '+') },
};

export function fieldsOf(kind: NodeKind): [name: string, field: Field][] {
  return Object.entries<Field>(FIELDS[kind]);
}
