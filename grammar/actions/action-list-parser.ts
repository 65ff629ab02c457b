import { createToken, Lexer } from 'chevrotain';
import { type LineFailure, LineParser } from '../source/line-parser.ts';
import { type Fragment, sliceFragment, trimFragment } from '../source/logical-lines.ts';
import type { Word } from '../source/nodes.ts';
import type { Range } from '../source/source-text.ts';
import type { ActionUse } from './ast.ts';

export interface ActionListFault {
  readonly range: Range;
  readonly message: string;
  readonly hint?: string;
}

/** A parameter runs to the first `}` that has no backslash before it. Braces do not nest. */
function matchParameter(text: string, from: number): [string] | null {
  if (text[from] !== '{') return null;
  let close = text.indexOf('}', from);
  while (close > 0 && text[close - 1] === '\\') close = text.indexOf('}', close + 1);
  return close < 0 ? null : [text.slice(from, close + 1)];
}

const Blank = createToken({ name: 'Blank', pattern: /[ \t]+/, group: Lexer.SKIPPED });
const DetachedBrace = createToken({ name: 'DetachedBrace', pattern: /[ \t]+\{/ });
const Parameter = createToken({ name: 'Parameter', pattern: matchParameter, line_breaks: false });
const UnclosedParameter = createToken({ name: 'UnclosedParameter', pattern: /\{[\s\S]*/ });
const StrayBrace = createToken({ name: 'StrayBrace', pattern: /\}/ });
const Name = createToken({ name: 'Name', pattern: /[^ \t{}]+/ });

const TOKENS = [DetachedBrace, Blank, Parameter, UnclosedParameter, StrayBrace, Name];

/** Reads what stands inside a section header's braces, or after an alias's `=`. */
export class ActionListParser extends LineParser {
  constructor() {
    super(TOKENS, TOKENS);
    this.performSelfAnalysis();
  }

  parse(list: Fragment): ActionUse[] | ActionListFault {
    const result = this.parseLine(list, () => this.actionList());
    return 'node' in result ? result.node : explain(result.failure);
  }

  private readonly actionList = this.RULE('actionList', (): ActionUse[] => {
    const actions: ActionUse[] = [];
    this.MANY(() => actions.push(this.SUBRULE(this.action)));
    return actions;
  });

  private readonly action = this.RULE('action', (): ActionUse => {
    const name = this.CONSUME(Name);
    const braced = this.OPTION(() => this.CONSUME(Parameter));
    return this.ACTION(() => ({
      kind: 'ActionUse',
      name: this.wordOf(name),
      parameter: braced && parameterOf(this.fragmentOf(braced)),
      ...this.rangeOf(name, braced),
    }));
  });
}

function parameterOf(braced: Fragment): Word {
  const { text, start, end } = trimFragment(sliceFragment(braced, 1, braced.text.length - 1));
  return { kind: 'Word', text: text.replaceAll('\\}', '}'), start, end };
}

function explain({ range, found, previous }: LineFailure): ActionListFault {
  if (found?.tokenType === UnclosedParameter) return { range, message: 'this "{" is never closed' };
  if (found?.tokenType === StrayBrace) {
    const hint = previous?.tokenType === Parameter ? 'inside a parameter, write "\\}" for a "}"' : undefined;
    return { range, message: 'this "}" closes nothing', hint };
  }
  if (found?.tokenType === DetachedBrace && previous?.tokenType === Name) {
    return { range, message: 'a parameter must touch its action', hint: 'remove the blank before the "{"' };
  }
  return { range, message: 'expected the name of an action before this "{"' };
}
