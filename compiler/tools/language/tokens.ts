import type { Range } from '../../../grammar/source/source-text.ts';
import type { AstNode, NodeKind } from '../../../grammar/tree/node.ts';
import { builtInAction } from '../../model/actions/action-names.ts';
import type { FileView } from './analysis.ts';
import { forEachChild } from './nodes.ts';
import { filterKindOf } from './symbols.ts';
import { type EditorRange, type SemanticToken, TOKEN_TYPES, type TokenType } from './types.ts';

/** The type of those bytes of a node that none of its children takes. In a regex they are its syntax. */
const TYPES: Partial<Record<NodeKind, TokenType>> = {
  Comment: 'comment',
  SectionHeader: 'operator',
  AliasDefinition: 'operator',
  VersionSetting: 'property',
  UrlPattern: 'keyword',
  TagPattern: 'keyword',
  TrustEntry: 'operator',
  HostGlob: 'string',
  PortList: 'number',
  PathPattern: 'regexp',
  PcrePattern: 'operator',
  PcreLiteral: 'regexp',
  PcreClassRange: 'regexp',
  PcreDot: 'type',
  PcreShorthand: 'type',
  PcreProperty: 'type',
  PcrePosixClass: 'type',
  PcreAnchor: 'keyword',
  PcreFlagChange: 'keyword',
  PcreVerb: 'keyword',
  PcreStateTest: 'keyword',
  PcreReference: 'variable',
  PcreVariable: 'variable',
  FilterCommand: 'string',
  Job: 'keyword',
  JobOptions: 'property',
  ReplacementText: 'string',
  ReplacementEscape: 'type',
  ReplacementReference: 'variable',
  ReplacementVariable: 'variable',
  HostsEntry: 'number',
  ListedName: 'string',
  NetworkRule: 'operator',
  NetworkOption: 'property',
  HostRule: 'string',
  PatternRule: 'string',
  IgnoredLine: 'comment',
  CosmeticRule: 'operator',
  PageHost: 'string',
  CssStep: 'class',
  OperatorStep: 'function',
  ElementAction: 'function',
  ScriptletCall: 'function',
  HeaderRemoval: 'function',
};

type Part = [range: Range | undefined, type: TokenType];

/** The words of a node, which have no type of their own. */
function partsOf(node: AstNode): Part[] | undefined {
  switch (node.kind) {
    case 'ActionUse':
      return [
        [node.name, builtInAction(node.name.text) ? 'function' : 'macro'],
        [node.parameter, filterKindOf(node.name.text) ? 'class' : 'string'],
      ];
    case 'AliasDefinition':
      return [[node.name, 'macro']];
    case 'AliasBlock':
    case 'SettingsBlock':
      return [[node.header, 'keyword']];
    case 'DescriptionBlock':
      return [
        [node, 'comment'],
        [node.header, 'keyword'],
      ];
    case 'VersionSetting':
      return [[node.version, 'number']];
    case 'FilterBlock':
      return [
        [{ start: node.start, end: node.name.start }, 'keyword'],
        [node.name, 'class'],
        [node.description, 'comment'],
      ];
    case 'NetworkRule':
      return [[node.pattern, 'string']];
    case 'OperatorStep':
    case 'ElementAction':
      return [[node.argument, 'string']];
    case 'ScriptletCall':
      return node.arguments.map((argument) => [argument, 'string']);
    case 'Directive':
    case 'ForwardDirective':
    case 'AccessDirective':
    case 'ClientTagDirective':
      return [
        [node.name, 'keyword'],
        [node.argument, /^\d+$/.test(node.argument?.text ?? '') ? 'number' : 'string'],
      ];
    default:
      return undefined;
  }
}

/** Gives each byte a type, children over their parents, and reads the tokens off as runs of one type. */
export function tokensOf({ file: { ast, source }, positions }: FileView, range?: EditorRange): SemanticToken[] {
  const { text } = source;
  const from = range ? positions.offsetOf({ line: range.start.line, character: 0 }) : 0;
  const to = range ? positions.offsetOf({ line: range.end.line + 1, character: 0 }) : text.length;
  const types = new Uint8Array(text.length);
  const paint = (part: Range | undefined, type: TokenType | undefined): void => {
    if (part && type) types.fill(TOKEN_TYPES.indexOf(type) + 1, part.start, part.end);
  };
  const walk = (node: AstNode): void => {
    if (node.end < from || node.start > to) return;
    paint(node, TYPES[node.kind]);
    for (const [part, type] of partsOf(node) ?? []) paint(part, type);
    forEachChild(node, walk);
  };
  walk(ast);

  const tokens: SemanticToken[] = [];
  const isBreak = (at: number): boolean => text[at] === '\n' || text[at] === '\r';
  const isBlank = (at: number): boolean => text[at] === ' ' || text[at] === '\t';
  for (let start = from, end = from + 1; start < to; start = end++) {
    if (types[start] === 0 || isBreak(start) || isBlank(start)) continue;
    while (end < to && types[end] === types[start] && !isBreak(end)) end++;
    let last = end;
    while (isBlank(last - 1)) last--;
    const { line, character } = positions.positionOf(start);
    const length = positions.positionOf(last).character - character;
    if (length > 0) tokens.push({ line, character, length, type: TOKEN_TYPES[types[start] - 1] });
  }
  return tokens;
}
