import type { CosmeticRule, ElementQuery, PageHost, SelectorStep } from '../../../grammar/lists/page-rules/ast.ts';
import { displayText } from '../../../runtime/base/byte-string.ts';
import { FRAMES_OF, GENERIC, type RuleBody } from '../../../runtime/engine/page-rules/program.ts';
import type { RegexProgram } from '../../../runtime/engine/regex/program.ts';
import { lowerTest } from '../regex/lower-test.ts';
import { textOf } from './arguments.ts';
import { compileHtmlFilter } from './html-filter.ts';
import { compileProcedural } from './procedural.ts';
import { BadArgument, Skip } from './refusal.ts';
import { compileScriptlet } from './scriptlets.ts';

export interface PageRule {
  readonly node: CosmeticRule;
  readonly body: RuleBody;
  readonly hosts: readonly HostUse[];
}

/** Where a rule applies, or is cancelled. */
export interface HostUse {
  readonly key: string;
  readonly exception: boolean;
  readonly regex?: RegexProgram;
}

/** Removing any other could weaken a site's security. */
const REMOVABLE_HEADERS = ['location', 'refresh', 'report-to', 'set-cookie'];

/** Throws `Skip` or `BadArgument`. */
export function compilePageRule(node: CosmeticRule): PageRule {
  const body = bodyOf(node);
  const { exception } = node;
  if (body[0] !== 'scriptlet' && node.hosts.some(({ frames }) => frames)) throw new Skip('">>" without a scriptlet');
  // An exception to an exception means nothing.
  const hosts = node.hosts.filter(({ negated }) => !exception || !negated).map((host) => useOf(host, exception));
  if (node.hosts.some(({ negated }) => !negated)) return { node, body, hosts };
  if (exception ? node.hosts.length > 0 : body[0] !== 'hide') throw new Skip('page rule without a host');
  return { node, body, hosts: [{ key: GENERIC, exception }, ...hosts] };
}

function useOf({ name, regex, negated, frames }: PageHost, exception: boolean): HostUse {
  const use = { key: displayText(name) + (frames ? FRAMES_OF : ''), exception: exception || negated };
  if (!regex) return use;
  const lowered = lowerTest(regex);
  if ('fault' in lowered) throw new Skip('unsupported regex');
  return { ...use, regex: lowered.program };
}

function bodyOf({ body, purpose, exception }: CosmeticRule): RuleBody {
  if (!body) throw new Skip(purpose);
  if (body.kind === 'ScriptletCall') return compileScriptlet(body, exception);
  if (body.kind === 'HeaderRemoval') {
    if (REMOVABLE_HEADERS.includes(body.name)) return ['header', `^responseheader(${body.name})`, body.name];
    throw new BadArgument(`only these headers can be removed: ${REMOVABLE_HEADERS.join(', ')}`, body);
  }
  const { steps, action } = body;
  const text = normalForm(body);
  if (purpose === 'HTML filtering') {
    if (action) throw new BadArgument('an HTML filter takes no action', action);
    return ['html', `^${text}`, compileHtmlFilter(steps)];
  }
  const [first] = steps;
  if (steps.length === 1 && first.kind === 'CssStep') {
    if (!action) return ['hide', text, first.portable];
    if (action.name === 'style') return ['style', text, `${first.text}{${action.argument.text}}`];
  }
  return ['procedural', text, compileProcedural(steps, action)];
}

function normalForm({ steps, action }: ElementQuery): string {
  return steps.map(stepText).join('') + (action ? `:${action.name}(${textOf(action.argument)})` : '');
}

function stepText(step: SelectorStep): string {
  if (step.kind === 'CssStep') return step.text;
  const argument = step.steps.length > 0 ? step.steps.map(stepText).join('') : textOf(step.argument);
  return `:${step.name}(${argument})`;
}
