import type { Pattern, Step } from '../../../../engine/page-rules/program.ts';

type Scope = Element | Document | ShadowRoot;
/** Gives what one element leads to. `others` alone needs the whole set, and is not one of these. */
type Operator = (scope: Scope) => Iterable<Scope | null | undefined>;

export const regexOf = ([source, flags]: Pattern): RegExp => new RegExp(source, flags);

const isElement = (node: unknown): node is Element => (node as Node | null)?.nodeType === Node.ELEMENT_NODE;

/** Turns steps into a function that finds their elements. */
export function compileSteps(steps: readonly Step[]): (scope: Scope) => Element[] {
  const stages = steps.map((step) => (step[0] === 'others' ? others : eachOf(operatorFor(step))));
  return (scope) => stages.reduce((found, stage) => stage(found), [scope]).filter(isElement);
}

const eachOf =
  (operator: Operator) =>
  (scopes: Scope[]): Scope[] => {
    const found = new Set<Scope>();
    for (const scope of scopes) for (const next of operator(scope)) if (next) found.add(next);
    return [...found];
  };

const keeping =
  (test: (element: Element) => unknown): Operator =>
  (scope) =>
    isElement(scope) && test(scope) ? [scope] : [];

function operatorFor(step: Exclude<Step, readonly ['others']>): Operator {
  switch (step[0]) {
    case 'search':
      return (scope) => scope.querySelectorAll(step[1]);
    case 'css':
      return (scope) => step.slice(1).flatMap((selector) => continueFrom(scope, selector));
    case 'has':
    case 'not': {
      const find = compileSteps(step[1]);
      return keeping((element) => find(element).length > 0 === (step[0] === 'has'));
    }
    case 'shadow': {
      const find = compileSteps(step[1]);
      return (scope) => (isElement(scope) && scope.shadowRoot ? find(scope.shadowRoot) : []);
    }
    case 'has-text': {
      const regex = regexOf(step[1]);
      return keeping((element) => regex.test(element.textContent ?? ''));
    }
    case 'min-text-length':
      return keeping((element) => (element.textContent ?? '').length >= step[1]);
    case 'upward':
      return (scope) => [ancestor(scope, step[1])];
    case 'closest':
      return (scope) => [scope.parentElement?.closest(step[1])];
    case 'xpath':
      return (scope) => {
        const result = document.evaluate(step[1], scope, null, XPathResult.UNORDERED_NODE_SNAPSHOT_TYPE);
        return Array.from({ length: result.snapshotLength }, (_, at) => result.snapshotItem(at)).filter(isElement);
      };
    case 'matches-css': {
      const regex = regexOf(step[2]);
      return keeping((element) => {
        const style = getComputedStyle(element, step[3]);
        return regex.test(style.getPropertyValue(step[1]) || (Reflect.get(style, step[1]) ?? ''));
      });
    }
    case 'matches-attr': {
      const [name, value] = [regexOf(step[1]), regexOf(step[2])];
      return keeping(({ attributes }) =>
        [...attributes].some((each) => name.test(each.name) && value.test(each.value)),
      );
    }
    case 'matches-prop': {
      const regex = step[2] && regexOf(step[2]);
      return keeping((element) => {
        const value = step[1].reduce<unknown>(
          (owner, name) => (owner as Record<string, unknown> | null)?.[name],
          element,
        );
        return value !== undefined && (!regex || regex.test(`${value}`));
      });
    }
    case 'matches-path': {
      const regex = regexOf(step[1]);
      return (scope) => (regex.test(location.pathname + location.search) ? [scope] : []);
    }
    case 'matches-media':
      return (scope) => (matchMedia(step[1]).matches ? [scope] : []);
    case 'watch-attr':
      // Every attribute is watched anyway.
      return (scope) => [scope];
  }
}

function ancestor(node: Scope | null, distance: number): Scope | null {
  return node && distance > 0 ? ancestor(node.parentElement, distance - 1) : node;
}

/** `querySelectorAll` only looks downwards, so the element itself and its siblings are reached from its parent. */
function continueFrom(scope: Scope, selector: string): Element[] {
  if (!isElement(scope)) return [...scope.querySelectorAll(selector)];
  if (/^[ >]/.test(selector)) return [...scope.querySelectorAll(`:scope${selector}`)];
  if (!/[ >+~]/.test(selector)) return scope.matches(selector) ? [scope] : [];
  const parent = scope.parentNode;
  if (!parent) return [];
  const position = [...parent.children].indexOf(scope) + 1;
  const self = isElement(parent) ? `:scope>:nth-child(${position})` : `:not(*>*):nth-child(${position})`;
  return [...parent.querySelectorAll(self + selector)];
}

/** Everything beside the way from `body` down to the elements. */
function others(scopes: Scope[]): Scope[] {
  const kept = new Set<Element>();
  for (const scope of scopes.filter(isElement)) {
    if (!document.body?.contains(scope)) continue;
    for (let at: Element | null = scope; at && at !== document.body; at = at.parentElement) kept.add(at);
  }
  const parents = new Set([...kept].map(({ parentElement }) => parentElement));
  const siblings = [...parents].flatMap((parent) => [...(parent?.children ?? [])]);
  return siblings.filter((element) => !kept.has(element) && !/^(?:script|style|link|meta)$/.test(element.localName));
}
