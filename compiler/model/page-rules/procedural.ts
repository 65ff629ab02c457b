import type { ElementAction, OperatorStep, SelectorStep } from '../../../grammar/lists/page-rules/ast.ts';
import { parseCss, writeCss } from '../../../grammar/lists/page-rules/css-selector.ts';
import { type Action, HIDING, type ProceduralRule, type Step } from '../../../runtime/engine/page-rules/program.ts';
import { ANYTHING, ancestorOf, assignmentOf, lengthOf, patternOf, textOf, unquoted } from './arguments.ts';
import { BadArgument } from './refusal.ts';

/** These need no element, so a rule that starts with one starts from the document. */
const DOCUMENT_OPERATORS = /^(?:matches-media|matches-path|xpath)$/;

export function compileProcedural(steps: readonly SelectorStep[], action: ElementAction | undefined): ProceduralRule {
  return [searchSteps(steps), actionOf(action)];
}

/** For a chain that starts from a document or a shadow root. */
function searchSteps(steps: readonly SelectorStep[]): Step[] {
  const start = steps.findIndex((step) => step.kind === 'CssStep' || !DOCUMENT_OPERATORS.test(step.name));
  const hasElements = steps.slice(0, start).some((step) => step.kind === 'OperatorStep' && step.name === 'xpath');
  if (start < 0 || hasElements) return steps.map(stepOf);
  const first = steps[start];
  const search: Step[] = first.kind === 'CssStep' ? [['search', rooted(first.text)]] : [['search', '*'], stepOf(first)];
  return [...steps.slice(0, start).map(stepOf), ...search, ...steps.slice(start + 1).map(stepOf)];
}

const rooted = (css: string): string => (/^[>+~]/.test(css) ? `:root${css}` : css.trimStart());

/** In `:has()` and `:not()` a selector looks among the descendants, unless it starts with a combinator. */
function relativeSteps(steps: readonly SelectorStep[]): Step[] {
  const [first, ...rest] = steps;
  if (first.kind !== 'CssStep') return steps.map(stepOf);
  const list = parseCss(first.text, true);
  const each = 'fault' in list ? [] : list.map((parts) => writeCss([parts]).replace(/^(?![>+~])/, ' '));
  return [['css', ...each], ...rest.map(stepOf)];
}

function stepOf(step: SelectorStep): Step {
  if (step.kind === 'CssStep') return ['css', step.text];
  const { name, argument, steps } = step;
  switch (name) {
    case 'has':
    case 'not':
      return [name, relativeSteps(steps)];
    case 'shadow':
      return [name, searchSteps(steps)];
    case 'has-text':
    case 'matches-path':
      return [name, patternOf(textOf(argument), 'part', argument)];
    case 'upward':
      return steps.length === 0 ? [name, ancestorOf(argument)] : ['closest', plainArgument(step)];
    case 'min-text-length':
      return [name, lengthOf(argument)];
    case 'xpath':
    case 'matches-media':
      return [name, textOf(argument)];
    case 'matches-css':
    case 'matches-css-after':
    case 'matches-css-before': {
      const [, property, value] = /^([\w-]+)\s*:\s*(.+)$/s.exec(textOf(argument)) ?? [];
      if (value === undefined) throw new BadArgument('expected "property: value"', argument);
      const pseudoElement = name.replace(/^matches-css-?/, '');
      return ['matches-css', property, patternOf(value, 'whole', argument), pseudoElement && `::${pseudoElement}`];
    }
    case 'matches-attr': {
      const assignment = assignmentOf(argument);
      return [name, patternOf(assignment.name, 'whole', argument), assignment.value ?? ANYTHING];
    }
    case 'matches-prop': {
      const assignment = assignmentOf(argument);
      return [name, assignment.name.split('.'), assignment.value ?? null];
    }
    case 'watch-attr':
      return [
        name,
        textOf(argument)
          .split(',')
          .map((each) => unquoted(each.trim()))
          .filter(Boolean),
      ];
    case 'others':
      return [name];
  }
}

export function plainArgument({ name, argument, steps }: OperatorStep): string {
  if (steps.length === 1 && steps[0].kind === 'CssStep') return steps[0].text;
  throw new BadArgument(`":${name}" takes a number or a plain selector`, argument);
}

function actionOf(action: ElementAction | undefined): Action {
  if (!action) return ['style', HIDING];
  const { name, argument } = action;
  if (name === 'style') return [name, argument.text];
  return name === 'remove' ? [name] : [name, patternOf(textOf(argument), 'whole', argument)];
}
