import type { Action, ProceduralRule } from '../../../../engine/page-rules/program.ts';
import { listen, setTimer } from '../support/natives.ts';
import { randomWord } from '../support/random.ts';
import { watch } from '../support/watch.ts';
import { compileSteps, regexOf } from './operators.ts';
import { addCss, adoptSheets } from './style-sheets.ts';

const { now } = Date;
const BUDGET_MS = 200;
const REFILL_MS = 50;
const REFILL_EVERY_MS = 2000;

/** Carries out the rules that CSS cannot express, and again whenever the page changes. */
export default function procedural(...rules: ProceduralRule[]): void {
  const markers = new Set<string | null>();
  let isRetrying = false;
  const retry = (): void => {
    if (isRetrying) return;
    isRetrying = true;
    setTimer(() => {
      isRetrying = false;
      rerun();
    }, REFILL_EVERY_MS);
  };
  const passes = rules.map((rule) => withinBudget(passFor(rule, markers), retry));

  const rerun = watch({ attributes: true, characterData: true }, (records) => {
    if (records?.every(({ attributeName }) => markers.has(attributeName))) return;
    adoptSheets(document);
    for (const pass of passes) pass();
  });
  // These change what `:matches-css`, `:matches-media` and `:matches-path` see, and leave the DOM as it is.
  for (const type of ['load', 'resize', 'popstate']) listen(window, type, rerun);
}

/** A rule that has used up its time waits for more. One that throws, as an invalid selector does, stops no other. */
function withinBudget(pass: () => void, retry: () => void): () => void {
  let budget = BUDGET_MS;
  let refilled = now();
  return () => {
    const start = now();
    budget = Math.min(BUDGET_MS, budget + ((start - refilled) * REFILL_MS) / REFILL_EVERY_MS);
    refilled = start;
    if (budget <= 0) return retry();
    try {
      pass();
    } catch {}
    budget -= now() - start;
  };
}

function passFor([steps, action]: ProceduralRule, markers: Set<string | null>): () => void {
  let find: ((scope: Document) => Element[]) | undefined;
  const search = (): Element[] => {
    find ??= compileSteps(steps);
    return find(document);
  };
  if (action[0] !== 'style') return () => search().forEach(editFor(action));

  const marker = randomWord(10);
  const readsStyles = JSON.stringify(steps).includes('"matches-css"');
  let marked: Element[] | undefined;
  markers.add(marker);
  return () => {
    // Otherwise the rule would see its own style, stop matching, and flicker.
    if (readsStyles) for (const element of marked ?? []) element.removeAttribute(marker);
    const found = new Set(search());
    if (!marked && found.size === 0) return;
    if (!marked) addCss(`[${marker}]{${action[1]}}`);
    for (const element of marked ?? []) if (!found.has(element)) element.removeAttribute(marker);
    marked = [...found];
    for (const element of marked.filter((each) => !each.hasAttribute(marker))) {
      element.setAttribute(marker, '');
      const root = element.getRootNode();
      if (root instanceof ShadowRoot) adoptSheets(root);
    }
  };
}

function editFor(action: Exclude<Action, readonly ['style', string]>): (element: Element) => void {
  if (action[0] === 'remove') return (element) => element.remove();
  const regex = regexOf(action[1]);
  return (element) => {
    const isClass = action[0] === 'remove-class';
    for (const name of isClass ? [...element.classList] : element.getAttributeNames()) {
      if (!regex.test(name)) continue;
      if (isClass) element.classList.remove(name);
      else element.removeAttribute(name);
    }
  };
}
