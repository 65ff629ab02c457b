import type { Section, VersionSetting } from '../../../grammar/actions/ast.ts';
import { type Diagnostic, diagnose, quote } from '../../../grammar/source/diagnostic.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import type { FileOfKind } from '../../load/load-project.ts';
import { MODEL_CODES as CODES } from '../codes.ts';
import { Memo } from '../memo.ts';
import type { ActionsSection, TagRule, UrlRule } from '../model.ts';
import { compileTagRule, compileUrlRule } from '../url-pattern.ts';
import { ActionResolver } from './action-resolver.ts';
import type { ParameterChecker } from './parameters.ts';

/** The Privoxy whose rule language Privet has. */
const LANGUAGE_LEVEL = [4, 2, 0];

/** For each block of a file. Unlike its actions, a section's patterns depend on no other file. */
const compiledRules = new Memo<ActionsSection['rules'][]>();

export function resolveActionsFile(
  file: FileOfKind<'actions'>,
  parameters: ParameterChecker,
  diagnostics: Diagnostic[],
): ActionsSection[] {
  const { source, ast } = file;
  const resolver = new ActionResolver(source, parameters, diagnostics);
  const sections: ActionsSection[] = [];
  const rules = compiledRules.get(ast, [], diagnostics, (found) =>
    ast.blocks.map((block) => (block.kind === 'Section' ? rulesOf(source, block, found) : [])),
  );
  for (const [index, block] of ast.blocks.entries()) {
    if (block.kind === 'SettingsBlock') {
      for (const line of block.lines) if (line.kind === 'VersionSetting') checkVersion(source, line, diagnostics);
    } else if (block.kind === 'AliasBlock') {
      for (const line of block.lines) if (line.kind === 'AliasDefinition') resolver.define(line);
    } else if (block.kind === 'Section') {
      const changes = block.header.kind === 'SectionHeader' ? resolver.resolve(block.header.actions) : [];
      sections.push({ kind: 'actions', file, node: block, changes, rules: rules[index] });
    }
  }
  return sections;
}

function rulesOf(source: SourceText, { patterns }: Section, diagnostics: Diagnostic[]): (UrlRule | TagRule)[] {
  // Sized at once: growing an array to a list's length costs as much as filling it.
  const rules = new Array<UrlRule | TagRule>(patterns.length);
  let count = 0;
  for (let index = 0; index < patterns.length; index++) {
    const node = patterns[index];
    if (node.kind === 'BadLine') continue;
    const rule =
      node.kind === 'UrlPattern'
        ? compileUrlRule(source, node, diagnostics)
        : compileTagRule(source, node, diagnostics);
    if (rule) rules[count++] = rule;
  }
  rules.length = count;
  return rules;
}

function checkVersion(source: SourceText, { version }: VersionSetting, diagnostics: Diagnostic[]): void {
  const numbers = version.text.split('.').map((part) => Number.parseInt(part, 10) || 0);
  const difference = LANGUAGE_LEVEL.map((ours, index) => (numbers[index] ?? 0) - ours).find((each) => each !== 0) ?? 0;
  if (numbers[0] === 0) {
    diagnostics.push(diagnose(source, CODES.badVersion, version, `${quote(version.text)} is not a version`));
  } else if (difference > 0) {
    const message = `this file needs Privoxy ${quote(version.text)}; Privet has the language of ${LANGUAGE_LEVEL.join('.')}`;
    diagnostics.push(diagnose(source, CODES.newerVersion, version, message));
  }
}
