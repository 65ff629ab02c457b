import { createHash } from 'node:crypto';
import type { Frame, PageRuleIndex } from '../../engine/page-rules/page-rule-index.ts';
import { HIDING, type HtmlFilter, type RuleBody } from '../../engine/page-rules/program.ts';
import { standInName } from '../../engine/page-rules/stand-in-names.ts';
import { hashSource } from '../../message/hash-source.ts';
import type { Allowances } from './content-security-policy.ts';
import { type Call, linkScript } from './linker.ts';
import { LAYER_START } from './page-protocol.ts';
import { standInBody } from './stand-ins.ts';

/** All that page rules do to the documents of one host. The same rules always give the same markup. */
export interface Injection {
  /** In ASCII. It may be empty. */
  readonly markup: string;
  readonly allowances: Allowances;
  /** The page will ask for the generic selectors that it needs. */
  readonly looksUp: boolean;
  readonly filters: readonly HtmlFilter[];
  readonly removedHeaders: readonly string[];
  /** Changes whenever any of the above does. */
  readonly version: string;
}

const MAX_CACHED_INJECTIONS = 64;
/** Chromium ignores the end of a selector list that is thousands long. */
const SELECTORS_PER_RULE = 500;

const caches = new WeakMap<PageRuleIndex, Map<string, Injection | undefined>>();

/** A few letters and digits that change with `parts`. */
export const versionOf = (parts: readonly unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('base64').replace(/\W/g, '').slice(0, 10);

export function injectionFor(index: PageRuleIndex, frame: Frame): Injection | undefined {
  const cache = caches.get(index) ?? new Map<string, Injection | undefined>();
  caches.set(index, cache);
  const key = index.signatureOf(frame);
  const injection = cache.has(key) ? cache.get(key) : createInjection(index, frame);
  // A map keeps its order, so the first key is the one that was used longest ago.
  cache.delete(key);
  cache.set(key, injection);
  if (cache.size > MAX_CACHED_INJECTIONS) cache.delete(cache.keys().next().value ?? '');
  return injection;
}

function createInjection(index: PageRuleIndex, frame: Frame): Injection | undefined {
  const rules = index.rulesFor(frame);
  const css = styleSheetOf(rules);
  const looksUp = frame.generic && index.hasNames;
  const procedural = rules.filter((rule) => rule[0] === 'procedural').map((rule) => rule[2]);
  const calls: Call[] = [];
  if (css) calls.push(['keep-style']);
  if (looksUp) calls.push(['generic-selectors']);
  if (procedural.length > 0) calls.push(['procedural', ...procedural]);
  if (index.blocksFrames && (frame.generic || frame.specific)) calls.push(['collapse-frames']);
  for (const rule of rules) if (rule[0] === 'scriptlet') calls.push(scriptletCall(rule[2]));
  if (calls.length === 0 && rules.length === 0) return undefined;

  const style = css && `${LAYER_START}${css}}`;
  const script = calls.length > 0 ? linkScript([['remove-self'], ...calls]) : '';
  const sourceFor = (text: string): string | undefined => (text ? hashSource(text) : undefined);
  const allowances = { style: sourceFor(style), script: sourceFor(script) };
  const onServer = rules.filter(([kind]) => kind === 'html' || kind === 'header').map(([, text]) => text);
  return {
    markup: (style && `<style>${style}</style>`) + (script && `<script>${script}</script>`),
    allowances,
    looksUp,
    filters: rules.filter((rule) => rule[0] === 'html').map((rule) => rule[2]),
    removedHeaders: rules.filter((rule) => rule[0] === 'header').map((rule) => rule[2]),
    version: versionOf([allowances, onServer]),
  };
}

function scriptletCall([name, ...written]: readonly [string, ...string[]]): Call {
  const parameters: unknown[] = written;
  const resource = /^prevent-(?:fetch|xhr)$/.test(name) && written[1]?.startsWith('war:');
  const standIn = resource ? standInName(written[1].slice('war:'.length)) : undefined;
  if (standIn) parameters[1] = { content: standInBody(standIn) };
  return [name.replace(/\.js$/, ''), ...parameters];
}

/** One selector that a browser does not know voids its whole list, so only the portable ones share a rule. */
export function styleSheetOf(rules: readonly RuleBody[]): string {
  const shared: string[] = [];
  let single = '';
  for (const rule of rules) {
    if (rule[0] === 'style') single += rule[2];
    else if (rule[0] === 'hide' && rule[2]) shared.push(rule[1]);
    else if (rule[0] === 'hide') single += `${rule[1]}{${HIDING}}`;
  }
  let css = '';
  for (let at = 0; at < shared.length; at += SELECTORS_PER_RULE) {
    css += `${shared.slice(at, at + SELECTORS_PER_RULE).join()}{${HIDING}}`;
  }
  // The compiler writes neither `<` nor anything but ASCII. A bundle is not taken at its word.
  return (css + single).replace(/[^ -;=-~]/g, '');
}
