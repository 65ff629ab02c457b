// Adds one-click rules to the text of an actions file, finds them again by their comment, and removes them.
import type { QuickRule, QuickRuleKind } from './api-types.ts';
import { QUICK_RULES } from './quick-rules.ts';

const KINDS = Object.keys(QUICK_RULES) as QuickRuleKind[];
const SECTION = /(?:^|\n\n?)# (\w+) in the console on (\d{4}-\d\d-\d\d)\.\n(\{.*\})\n([^\s#{].*)/g;
/** The next line that is neither empty nor a comment, if it is a pattern. */
const FURTHER_PATTERN = /^[ \t]*([^\s#])/m;

interface Found extends QuickRule {
  readonly date: string;
  /** The line of the pattern. */
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

/** The one-click rules in `text`, in order. One whose actions were edited since is the user's own, and is left out. */
export function findWrittenRules(text: string): Found[] {
  let line = 1;
  let counted = 0;
  return [...text.matchAll(SECTION)].flatMap(({ 0: section, 1: verb, 2: date, 3: actions, 4: pattern, index }) => {
    const end = index + section.length;
    line += text.slice(counted, end).split('\n').length - 1;
    counted = end;
    const kind = KINDS.find((each) => QUICK_RULES[each].verb === verb && QUICK_RULES[each].actions === actions);
    return kind ? { kind, pattern, date, line, start: index, end } : [];
  });
}

/** Appends a section of its own, so that it overrules the rest of the file. `withoutRule` is its exact inverse. */
export function withRule(text: string, { kind, pattern }: QuickRule, date: string): string {
  const { verb, actions } = QUICK_RULES[kind];
  const section = `# ${verb} in the console on ${date}.\n${actions}\n${pattern}`;
  if (text === '') return `${section}\n`;
  return text.endsWith('\n') ? `${text}\n${section}\n` : `${text}\n\n${section}`;
}

/** `undefined` if the text has no such rule. */
export function withoutRule(text: string, { kind, pattern }: QuickRule): string | undefined {
  const found = findWrittenRules(text).findLast((rule) => rule.kind === kind && rule.pattern === pattern);
  if (found === undefined) return undefined;
  const rest = text.slice(found.end);
  // Patterns that the user has added below it still need the section's actions.
  const isShared = (FURTHER_PATTERN.exec(rest)?.[1] ?? '{') !== '{';
  if (isShared)
    return `${text.slice(0, found.start)}${found.start > 0 ? '\n\n' : ''}${QUICK_RULES[kind].actions}${rest}`;
  return text[found.start] === '#' ? rest.replace(/^\n\n?/, '') : text.slice(0, found.start) + rest;
}
