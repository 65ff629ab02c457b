import type { Job } from '../../../../grammar/filters/ast.ts';
import type { NetworkOption } from '../../../../grammar/lists/ast.ts';
import { displayText } from '../../../../grammar/source/display-text.ts';
import type { Range, SourceText } from '../../../../grammar/source/source-text.ts';
import type { AstNode } from '../../../../grammar/tree/node.ts';
import { ACTIONS, type ActionDefinition } from '../../../../runtime/engine/actions/table.ts';
import {
  DIRECTIVES,
  type DirectiveDefinition,
  isDirectiveName,
} from '../../../../runtime/engine/settings/directives.ts';
import { builtInAction } from '../../../model/actions/action-names.ts';
import { LIST_OPTIONS } from '../../../model/lists/option-table.ts';
import type { FileView } from '../analysis.ts';
import { argumentOf } from '../directive-syntax.ts';
import { nodesAt } from '../nodes.ts';
import { filtersIn, type Occurrence, symbolAt } from '../symbols.ts';
import type { Hover } from '../types.ts';
import { describeHostRule, describeNetworkRule, describePageRule, describePatternRule } from './describe-list-rule.ts';
import { describeTagPattern, describeUrlPattern } from './describe-pattern.ts';
import { describeRegex } from './describe-regex.ts';
import { code, prose } from './markdown.ts';

const TRUST_EFFECTS = {
  allow: 'Lets these URLs through.',
  referrer: 'Lets these URLs through, and also the sites that they link to.',
  deny: 'Does not trust these URLs.',
};

export function hover(view: FileView, offset: number): Hover | undefined {
  const at = (range: Range, paragraphs: Paragraphs): Hover | undefined => {
    const markdown = paragraphs?.filter(Boolean).join('\n\n');
    return markdown ? { range: view.positions.rangeOf(range), markdown } : undefined;
  };
  const symbol = symbolAt(view, offset);
  let found = symbol && at(symbol.name, describeSymbol(symbol));
  const nodes = nodesAt(view.file.ast, offset);
  for (let depth = nodes.length - 1; !found && depth > 0; depth--) {
    found = at(nodes[depth], describeNode(nodes[depth], nodes[depth - 1], view.file.source));
  }
  return found ?? wordInBadLine(view, nodes.at(-1), offset);
}

type Paragraphs = readonly (string | false | undefined)[] | undefined;

function describeSymbol({ view, kind, name, identity }: Occurrence): Paragraphs {
  if (typeof identity !== 'string') {
    const actions = identity.actions.map((use) => code(view.file.source.slice(use)));
    return [`The alias ${code(identity.name.text)} stands for:`, actions.slice(0, 100).join(' ')];
  }
  const filter = filtersIn(view.analysis).find(
    ({ block }) => block.filterKind === kind && block.name.text === name.text,
  );
  if (!filter) return undefined;
  const { file } = filter.view;
  const { description, start } = filter.block;
  return [
    code(`${kind.toUpperCase()}: ${name.text}`),
    description && prose(displayText(description.text)),
    `Defined in ${prose(file.name)}, line ${file.source.lineAt(start)}.`,
  ];
}

function describeNode(node: AstNode, parent: AstNode, source: SourceText): Paragraphs {
  switch (node.kind) {
    case 'ActionUse':
      return describeAction(node.name.text);
    case 'UrlPattern':
      return [parent.kind === 'TrustEntry' && TRUST_EFFECTS[parent.effect], describeUrlPattern(node, source)];
    case 'TagPattern':
      return [describeTagPattern(node, source)];
    case 'Directive':
    case 'ForwardDirective':
    case 'AccessDirective':
    case 'ClientTagDirective':
      return describeDirective(node.name.text);
    case 'FilterBlock':
      return [code(`+${node.filterKind}{${node.name.text}}`), ACTIONS[node.filterKind].help];
    case 'Job':
      return [describeJob(node, source)];
    case 'NetworkOption':
      return describeListOption(node);
    case 'NetworkRule':
      return [
        `${node.exception ? 'An exception for' : 'Matches'} ${describeNetworkRule(node, source)}.`,
        ...node.options.slice(0, 20).map((option) => describeListOption(option)?.filter(Boolean).join(' ')),
      ];
    case 'ListedName':
      return [
        `Matches ${parent.kind === 'HostsEntry' ? `the host ${code(node.name)} only, not its subdomains` : `${code(node.name)} and all of its subdomains`}.`,
      ];
    case 'HostRule':
      return [describeHostRule(node)];
    case 'PatternRule':
      return [describePatternRule(node, source)];
    case 'CosmeticRule':
      return [describePageRule(node)];
    case 'UnsupportedRule':
      return [`This line is skipped: Privet carries out no ${node.feature}.`];
    default:
      return undefined;
  }
}

function describeAction(signedName: string): Paragraphs {
  const name = builtInAction(signedName);
  if (!name) return undefined;
  const { kind, help, parameter }: ActionDefinition = ACTIONS[name];
  return [
    code(`+${name}${parameter ? '{…}' : ''}`),
    help,
    parameter && `The parameter is ${parameter.expected}.${kind === 'multi' ? ' Several values add up.' : ''}`,
    signedName[0] === '-' && `With \`-\` it is switched off${kind === 'multi' ? ', for one value or for all' : ''}.`,
  ];
}

function describeDirective(written: string): Paragraphs {
  const name = written.toLowerCase();
  if (!isDirectiveName(name)) return undefined;
  const definition: DirectiveDefinition = DIRECTIVES[name];
  const usual = 'default' in definition ? definition.default : undefined;
  return [
    code(`${name} ${argumentOf(definition)}`),
    definition.help,
    usual !== undefined && `The default is ${code(String(typeof usual === 'boolean' ? Number(usual) : usual))}.`,
  ];
}

function describeListOption({ name, negated }: NetworkOption): Paragraphs {
  const option = Object.hasOwn(LIST_OPTIONS, name) && LIST_OPTIONS[name];
  if (!option) return undefined;
  return [
    code(option.value ? `${name}=${option.value}` : name),
    option.help.replaceAll('<', '\\<'),
    negated && 'With `~` it is negated.',
    !option.supported && 'Privet skips a rule with this option.',
  ];
}

function describeJob({ regex, options }: Job, source: SourceText): string {
  const scope = options.global ? 'every match' : 'the first match';
  return `Replaces ${scope} in text that ${describeRegex(regex, source)}.${regex.flags.ignoreCase ? ' Letter case is ignored.' : ''}`;
}

/** An action or a directive is still explained in a line that is not finished. */
function wordInBadLine({ file, positions }: FileView, node: AstNode | undefined, offset: number): Hover | undefined {
  if (node?.kind !== 'BadLine') return undefined;
  for (const { 0: word, index } of file.source.slice(node).matchAll(/[+\w-]+/g)) {
    const range = { start: node.start + index, end: node.start + index + word.length };
    if (offset > range.end || offset < range.start) continue;
    const paragraphs = file.kind === 'config' ? describeDirective(word) : describeAction(word);
    return paragraphs && { range: positions.rangeOf(range), markdown: paragraphs.filter(Boolean).join('\n\n') };
  }
  return undefined;
}
