import { quote } from '../source/diagnostic.ts';
import { type Fragment, sliceFragment, trimFragment } from '../source/logical-lines.ts';
import { type Word, word } from '../source/nodes.ts';
import type { ReportFault } from './line-nodes.ts';

/**
 * Privet reads a list as uBlock Origin on a desktop Chromium does. It does not claim `cap_html_filtering`, which
 * includes `replace=`: the other branch holds the substitutes that it can carry out.
 */
const TRUE_TOKENS = new Set(['ext_ublock', 'env_chromium', 'adguard_ext_chromium', 'true']);
const FALSE_TOKENS =
  /^(?:false|cap_\w+|adguard\w*|ext_(?:ubol|abp|devbuild)|env_(?:firefox|safari|edge|mobile|mv3|legacy))$/;

/** Strictly from left to right, as uBlock Origin does. `undefined` if the expression has an unknown token. */
export function evaluateCondition(expression: string): boolean | undefined {
  const [first, ...rest] = expression.replace(/^\((.*)\)$/, '$1').split(/(&&|\|\|)/);
  let result = evaluateToken(first);
  for (let at = 0; at < rest.length && result !== undefined; at += 2) {
    const next = evaluateToken(rest[at + 1]);
    result = next === undefined ? undefined : rest[at] === '&&' ? result && next : result || next;
  }
  return result;
}

function evaluateToken(written: string): boolean | undefined {
  const negated = written.trim().startsWith('!');
  const token = written.trim().slice(negated ? 1 : 0);
  if (TRUE_TOKENS.has(token)) return !negated;
  return FALSE_TOKENS.test(token) ? negated : undefined;
}

interface Branch {
  readonly line: Fragment;
  /** `undefined` keeps both branches. */
  readonly holds: boolean | undefined;
  readonly withinActive: boolean;
  inElse: boolean;
}

/** Follows the `!#if`, `!#else`, `!#endif` and `!#include` lines of one file. */
export class Preprocessor {
  readonly includes: Word[] = [];
  /** Whether the lines that follow apply. */
  isActive = true;
  private readonly open: Branch[] = [];
  private readonly report: ReportFault;

  constructor(report: ReportFault) {
    this.report = report;
  }

  /** Takes any comment that is a line of its own. */
  read(line: Fragment): void {
    const found = /^!#(if|else|endif|include)(?!\w)/.exec(line.text);
    if (!found) return;
    const argument = trimFragment(sliceFragment(line, found[0].length));
    if (found[1] === 'if') this.enter(line, argument);
    else if (found[1] !== 'include') this.leave(line, found[1]);
    else if (argument.text === '') this.report(line, 'expected the name of a file after !#include');
    else if (this.isActive) this.includes.push(word(argument));
  }

  finish(): void {
    for (const { line } of this.open) this.report(line, 'this !#if has no !#endif, and runs to the end of the file');
  }

  private enter(line: Fragment, condition: Fragment): void {
    const holds = evaluateCondition(condition.text);
    if (holds === undefined && this.isActive) {
      this.report(line, `cannot evaluate ${quote(condition.text)}, so both branches apply`);
    }
    this.open.push({ line, holds, withinActive: this.isActive, inElse: false });
    this.isActive &&= holds !== false;
  }

  private leave(line: Fragment, directive: string): void {
    const branch = this.open.at(-1);
    if (branch === undefined || (directive === 'else' && branch.inElse)) {
      this.report(line, `this !#${directive} belongs to no !#if`);
    } else if (directive === 'else') {
      branch.inElse = true;
      this.isActive = branch.withinActive && branch.holds !== true;
    } else {
      this.open.pop();
      this.isActive = branch.withinActive;
    }
  }
}
