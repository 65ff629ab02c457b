// Splits a selector at uBlock Origin's operators, whose arguments need not be CSS. The rest goes to the CSS parser.
import { displayText } from '../../source/display-text.ts';
import { type Fragment, rangeIn, sliceFragment, trimFragment } from '../../source/logical-lines.ts';
import { word } from '../../source/nodes.ts';
import {
  type CssStep,
  ELEMENT_ACTIONS,
  type ElementAction,
  type ElementQuery,
  OPERATORS,
  type OperatorStep,
  type SelectorStep,
} from './ast.ts';
import { isPortable, parseCss, writeCss } from './css-selector.ts';
import { readDeclarations } from './declarations.ts';
import { ForeignSyntax, PageRuleSyntaxError } from './syntax-error.ts';

const ALIASES = new Map([
  ['-abp-contains', 'has-text'],
  ['-abp-has', 'has'],
  ['contains', 'has-text'],
  ['if', 'has'],
  ['if-not', 'not'],
  ['nth-ancestor', 'upward'],
]);

/** Nearly all generic rules are one class or one id, and need no parser. */
const ONE_NAME = /^[.#][a-zA-Z_][\w-]*$/;
const TRAILING_BLOCK = /\{([^{}]*)\}$/;
/** An escape, a string, a parenthesis, or the start of a function. */
const LANDMARK = /\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|:([\w-]+)\(|[()]/gs;
const QUOTED_OR_REGEX =
  /\s*(?:(["'])(?:\\.|(?!\1)[^\\])*\1|\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+\/[a-z]*)\s*(?=\))/sy;
const MAX_DEPTH = 16;

/** What a CSS step continues from: nothing, the element that `:has()` tests, or the result of an operator. */
type Position = 'start' | 'relative' | 'continued';

export function parseElementQuery(body: Fragment): ElementQuery {
  const { text, start, end } = body;
  if (ONE_NAME.test(text)) {
    return { kind: 'ElementQuery', steps: [{ kind: 'CssStep', text, portable: true, start, end }], start, end };
  }
  const block = TRAILING_BLOCK.exec(text);
  const reader = new QueryReader(block ? trimFragment(sliceFragment(body, 0, block.index)) : body);
  const steps = reader.readAll();
  if (block && reader.action) throw new PageRuleSyntaxError('a rule can have only one action', reader.action);
  const action = block ? blockAction(sliceFragment(body, block.index + 1, text.length - 1)) : reader.action;
  return { kind: 'ElementQuery', steps, action, start, end };
}

function blockAction(declarations: Fragment): ElementAction {
  const removes = /^\s*remove\s*:\s*true\s*;?\s*$/.test(declarations.text);
  return removes ? actionNode('remove', sliceFragment(declarations, 0, 0)) : actionNode('style', declarations);
}

function actionNode(name: ElementAction['name'], written: Fragment, { start, end }: Fragment = written): ElementAction {
  const argument = word({ ...written, text: name === 'style' ? readDeclarations(written) : written.text });
  if ((name === 'remove') !== (argument.text === '')) {
    throw new PageRuleSyntaxError(`":${name}" ${argument.text ? 'takes no' : 'needs an'} argument`, { start, end });
  }
  return { kind: 'ElementAction', name, argument, start, end };
}

class QueryReader {
  action: ElementAction | undefined;
  private readonly source: Fragment;
  private at = 0;
  private seenHas = 0;

  constructor(source: Fragment) {
    this.source = source;
  }

  readAll(): SelectorStep[] {
    const steps = this.readChain('start', 0);
    if (this.at < this.source.text.length) this.fail('")" closes nothing', this.at, this.at + 1);
    return steps;
  }

  /** Reads up to the end, or to a parenthesis that it did not open. */
  private readChain(first: Position, depth: number): SelectorStep[] {
    const { text } = this.source;
    const steps: SelectorStep[] = [];
    const chainStart = this.at;
    let cssStart = this.at;
    const endCss = (to: number, beforeOperator: boolean): void => {
      const step = this.cssStep(cssStart, to, steps.length > 0 ? 'continued' : first, beforeOperator);
      if (step) steps.push(step);
    };

    for (let open = 0; ; ) {
      LANDMARK.lastIndex = this.at;
      const found = LANDMARK.exec(text);
      if (!found || (found[0] === ')' && open === 0)) {
        this.at = found?.index ?? text.length;
        endCss(this.at, false);
        return steps.length > 0 ? steps : this.fail('expected a selector', chainStart, this.at);
      }
      this.at = LANDMARK.lastIndex;
      if (depth + open > MAX_DEPTH) this.fail('the selector is nested too deeply', found.index, this.at);
      const call = found[1] && open === 0 ? this.readCall(found[1].toLowerCase(), found.index, depth) : undefined;
      if (call === undefined) {
        if (found[0] === ')') open--;
        else if (found[0] === '(' || found[1]) open++;
      } else if (call !== 'css') {
        endCss(found.index, true);
        cssStart = this.at;
        if (call.kind === 'OperatorStep') steps.push(call);
        else if (depth === 0 && this.at === text.length) this.action = call;
        else this.fail(`":${call.name}" must end the rule`, found.index, this.at);
      }
    }
  }

  /** Gives `undefined`, having read nothing, for a function that is CSS's alone. */
  private readCall(written: string, from: number, depth: number): OperatorStep | ElementAction | 'css' | undefined {
    if (written === '-abp-properties') throw new ForeignSyntax();
    const action = ELEMENT_ACTIONS.find((name) => name === written);
    if (action) return actionNode(action, this.readText(), sliceFragment(this.source, from, this.at));
    const name = OPERATORS.find((operator) => operator === (ALIASES.get(written) ?? written));
    if (!name) return undefined;

    const [argumentStart, hasBefore] = [this.at, this.seenHas];
    const takesSelector = /^(?:has|not|shadow)$/.test(name) || (name === 'upward' && !this.looksAt(/\s*[+-]?\d/y));
    const steps = takesSelector ? this.readChain(/^(?:has|not)$/.test(name) ? 'relative' : 'start', depth + 1) : [];
    const argument = takesSelector ? this.close(argumentStart) : this.readText();
    const [only] = steps.length === 1 && steps[0].kind === 'CssStep' ? [steps[0]] : [];
    // Browsers refuse a :has() within another.
    const nestsHas = name === 'has' && this.seenHas++ > hasBefore;
    if (only && !nestsHas && (written === 'has' || (written === 'not' && !/^[>+~]/.test(only.text)))) return 'css';
    if ((name === 'others') !== (argument.text === '') && name !== 'watch-attr') {
      this.fail(`":${written}" ${argument.text ? 'takes no' : 'needs an'} argument`, from, this.at);
    }
    return { kind: 'OperatorStep', name, argument: word(argument), steps, ...rangeIn(this.source, from, this.at) };
  }

  /** An argument that is not CSS: a string, a regex, or any text whose parentheses are balanced. */
  private readText(): Fragment {
    const { text } = this.source;
    const from = this.at;
    if (this.looksAt(QUOTED_OR_REGEX)) {
      this.at = QUOTED_OR_REGEX.lastIndex;
    } else {
      for (let open = 0; this.at < text.length && (text[this.at] !== ')' || open-- > 0); this.at++) {
        if (text[this.at] === '(') open++;
        else if (text[this.at] === '\\') this.at++;
      }
    }
    return this.close(from);
  }

  private close(argumentStart: number): Fragment {
    if (this.source.text[this.at] !== ')') this.fail('expected ")"', argumentStart - 1, this.at);
    return trimFragment(sliceFragment(this.source, argumentStart, this.at++));
  }

  private cssStep(from: number, to: number, position: Position, beforeOperator: boolean): CssStep | undefined {
    const written = this.source.text.slice(from, to);
    if (written === '' || (written.trim() === '' && (position !== 'continued' || !beforeOperator))) return undefined;
    // In `div > :has-text(a)` the operator tests any child.
    const open = beforeOperator && /(?<!\\)[\s>+~,]$/.test(written);
    const list = parseCss(displayText(written).trimStart() + (open ? '*' : ''), position !== 'start');
    if ('fault' in list) return this.fail(list.fault, from, to);
    if (position === 'continued' && list.length > 1) this.fail('a comma cannot follow an operator', from, to);
    const descends = position === 'continued' && /^\s/.test(written) && list[0][0].type !== 'combinator';
    if (position === 'continued' && !descends && list[0][0].type === 'tag')
      this.fail('expected a combinator', from, to);
    const text = (descends ? ' ' : '') + writeCss(list);
    return { kind: 'CssStep', text, portable: isPortable(list), ...rangeIn(this.source, from, to) };
  }

  private looksAt(sticky: RegExp): boolean {
    sticky.lastIndex = this.at;
    return sticky.test(this.source.text);
  }

  private fail(message: string, from: number, to: number): never {
    throw new PageRuleSyntaxError(message, rangeIn(this.source, from, to));
  }
}
