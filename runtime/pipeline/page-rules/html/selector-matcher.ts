import { lowerAscii } from '../../../base/byte-string.ts';
import type { HtmlFilter, HtmlSelector, HtmlStep, HtmlTest } from '../../../engine/page-rules/program.ts';
import { createTester } from '../../../engine/regex/tester.ts';
import { decodeReferences } from './references.ts';
import { attributeOf } from './tokenizer.ts';
import type { Element } from './tree-builder.ts';

/** Elements visited for one page, by all its filters together. A page that is built to be slow uses them up. */
const MAX_WORK = 2_000_000;
const TEXT_BYTES_PER_VISIT = 64;

const testers = new WeakMap<HtmlFilter, readonly ((text: string) => boolean)[]>();

/** Evaluates the HTML filters of one page. */
export class SelectorMatcher {
  private work = 0;

  /** Whether a filter starts from this element. */
  startsAt(filter: HtmlFilter, element: Element): boolean {
    return this.matchesAny(filter.selectors, element, undefined);
  }

  /** The elements that the filter's steps lead to. */
  follow(filter: HtmlFilter, start: Element, steps = filter.steps): Element[] {
    let found = [start];
    for (const step of steps) found = [...new Set(found.flatMap((element) => this.step(filter, step, element)))];
    return found;
  }

  private step(filter: HtmlFilter, step: HtmlStep, element: Element): Element[] {
    const keepIf = (holds: boolean): Element[] => (holds ? [element] : []);
    const test = (pattern: number, text: string): boolean => {
      this.spend(text.length / TEXT_BYTES_PER_VISIT);
      if (!testers.has(filter)) testers.set(filter, filter.patterns.map(createTester));
      return testers.get(filter)?.[pattern](text) === true;
    };
    switch (step[0]) {
      case 'css':
        return this.select(step[1], element);
      case 'has':
      case 'not':
        return keepIf(this.follow(filter, element, step[1]).length > 0 === (step[0] === 'has'));
      case 'has-text':
        return keepIf(test(step[1], this.textOf(element)));
      case 'min-text-length':
        return keepIf(this.textOf(element).replace(/[\x80-\xbf]/g, '').length >= step[1]);
      case 'matches-attr':
        return keepIf(
          element.attributes.some(({ name, value }) => test(step[1], name) && test(step[2], decodeReferences(value))),
        );
      case 'upward':
        return this.ancestors(element).slice(step[1] - 1, step[1]);
      case 'closest':
        return this.ancestors(element)
          .filter((ancestor) => this.matchesAny(step[1], ancestor, undefined))
          .slice(0, 1);
    }
  }

  private select(selectors: readonly HtmlSelector[], scope: Element): Element[] {
    const combinators = selectors.flat().map(([combinator]) => combinator);
    const root = combinators.includes('+') || combinators.includes('~') ? (scope.parent ?? scope) : scope;
    const candidates = combinators.some(Boolean) ? this.subtree(root, []) : [scope];
    return candidates.filter((element) => this.matchesAny(selectors, element, scope));
  }

  private matchesAny(selectors: readonly HtmlSelector[], element: Element, scope: Element | undefined): boolean {
    return selectors.some((selector) => this.matches(selector, selector.length - 1, element, scope));
  }

  /** Matches from right to left. */
  private matches(selector: HtmlSelector, at: number, element: Element, scope: Element | undefined): boolean {
    this.spend(1);
    if (at < 0) return element === scope;
    const [combinator, tests] = selector[at];
    if (!element.parent || !tests.every((test) => this.passes(test, element))) return false;
    if (combinator === '') return scope === undefined || element === scope;
    const isSibling = combinator === '+' || combinator === '~';
    const before = (each: Element) => (isSibling ? each.parent?.children[each.index - 1] : each.parent);
    for (let other = before(element); other; other = before(other)) {
      if (this.matches(selector, at - 1, other, scope)) return true;
      if (combinator === '>' || combinator === '+') break;
    }
    return false;
  }

  private passes(test: HtmlTest, element: Element): boolean {
    switch (test[0]) {
      case 'tag':
        return element.name === test[1];
      case 'attribute': {
        const [, name, operator, wanted, ignoreCase] = test;
        const attribute = attributeOf(element, name);
        if (!attribute) return false;
        const value = decodeReferences(attribute.value);
        return ignoreCase ? compare(lowerAscii(value), operator, lowerAscii(wanted)) : compare(value, operator, wanted);
      }
      case 'is':
      case 'not':
        return this.matchesAny(test[1], element, undefined) === (test[0] === 'is');
      case 'has':
        return this.select(test[1], element).length > 0;
      case 'empty':
        return element.content.length === 0;
      case 'nth': {
        const [, a, b, fromEnd, ofType] = test;
        const all = element.parent?.children ?? [];
        const siblings = ofType ? all.filter(({ name }) => name === element.name) : all;
        if (ofType) this.spend(all.length / 8);
        const index = ofType ? siblings.indexOf(element) : element.index;
        const offset = (fromEnd ? siblings.length - index : index + 1) - b;
        return a === 0 ? offset === 0 : offset % a === 0 && offset / a >= 0;
      }
    }
  }

  private subtree(root: Element, found: Element[]): Element[] {
    this.spend(1);
    found.push(root);
    for (const child of root.children) this.subtree(child, found);
    return found;
  }

  private ancestors(element: Element): Element[] {
    const found: Element[] = [];
    for (let at = element.parent; at?.parent; at = at.parent) found.push(at);
    this.spend(found.length);
    return found;
  }

  private textOf({ content }: Element): string {
    this.spend(content.length);
    return content.reduce<string>((text, part) => text + (typeof part === 'string' ? part : this.textOf(part)), '');
  }

  private spend(amount: number): void {
    this.work += amount;
    if (this.work > MAX_WORK) throw new RangeError('its selectors take too long');
  }
}

function compare(value: string, operator: string, wanted: string): boolean {
  if (operator === '') return true;
  if (operator === '=') return value === wanted;
  if (operator === '|=') return value === wanted || value.startsWith(`${wanted}-`);
  if (wanted === '' || !value.includes(wanted)) return false;
  if (operator === '~=') return value.split(/[\t\n\f\r ]+/).includes(wanted);
  return operator === '^=' ? value.startsWith(wanted) : operator !== '$=' || value.endsWith(wanted);
}
