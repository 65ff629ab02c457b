// The oracle for the decision tree: it tries every rule on every request, as Privoxy does.
import { type FileKind, parseAs } from '../../compiler/load/parse-input.ts';
import { buildModel } from '../../compiler/model/build-model.ts';
import type { Model, ModelRule } from '../../compiler/model/model.ts';
import { SourceText } from '../../grammar/source/source-text.ts';
import { ListMatcher } from '../../runtime/engine/lists/list-matcher.ts';
import { isWithin } from '../../runtime/engine/patterns/host-matcher.ts';
import { createUrlMatcher } from '../../runtime/engine/patterns/url-matcher.ts';
import { createTester } from '../../runtime/engine/regex/tester.ts';
import type { Query } from '../../runtime/engine/rules/query.ts';

/** The model of files that exist only in memory, named by their index. */
export function modelOf(inputs: readonly (readonly [FileKind, string])[]) {
  const files = inputs.map(([kind, text], index) => {
    const name = String(index);
    return { ...parseAs(kind, new SourceText(text, name)), path: name, name };
  });
  const diagnostics = files.flatMap((file) => file.diagnostics);
  return { model: buildModel({ files, paths: [], diagnostics: [] }, diagnostics), diagnostics };
}

function matches(rule: ModelRule, subject: Query | string) {
  if (typeof subject === 'string')
    return rule.kind === 'tag' && rule.node.tagKind === 'TAG' && createTester(rule.program)(subject);
  if (rule.kind === 'tag')
    return rule.node.tagKind === 'CLIENT-TAG' && subject.facts?.clientTags?.some(createTester(rule.program));
  if (rule.kind === 'url') return createUrlMatcher(rule.program)(subject.target);
  const { domain, subdomains, conditions = {} } = rule;
  const hostFits = domain === undefined || (subdomains ? isWithin(subject.host, domain) : subject.host === domain);
  return hostFits && new ListMatcher(conditions, domain !== undefined).matches(subject.browser);
}

export function linearMatches({ sections }: Model, subject: Query | string) {
  return sections.flatMap((section) =>
    [...section.rules]
      .filter((rule) => matches(rule, subject))
      .map((rule) => ({ rule, section, line: section.file.source.lineAt(rule.node.start) })),
  );
}

export function linearActions(found: ReturnType<typeof linearMatches>) {
  const actions = {};
  for (const [name, change] of found.flatMap(({ section }) => section.changes)) {
    const kept = change.clear ? [] : (actions[name] ?? []);
    const left = change.add && kept.filter((value) => !change.remove.includes(value));
    actions[name] = left ? [...left, ...change.add.filter((value) => !left.includes(value))] : change;
    if (actions[name] === false || actions[name].length === 0) delete actions[name];
  }
  return actions;
}
