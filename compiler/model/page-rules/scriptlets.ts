import type { ScriptletCall } from '../../../grammar/lists/page-rules/ast.ts';
import { displayText } from '../../../runtime/base/byte-string.ts';
import type { RuleBody } from '../../../runtime/engine/page-rules/program.ts';
import { standInName } from '../../../runtime/engine/page-rules/stand-in-names.ts';
import { Skip } from './refusal.ts';

/** Each has a module of its name in runtime/pipeline/page-rules/browser/scriptlets. The values are its aliases. */
export const SCRIPTLETS: Readonly<Record<string, readonly string[]>> = {
  'abort-current-script': ['acs', 'acis', 'abort-current-inline-script'],
  'abort-on-property-read': ['aopr'],
  'abort-on-property-write': ['aopw'],
  'abort-on-stack-trace': ['aost'],
  'adjust-setInterval': ['nano-sib', 'nano-setInterval-booster'],
  'adjust-setTimeout': ['nano-stb', 'nano-setTimeout-booster'],
  'href-sanitizer': ['urlskip'],
  'json-prune': [],
  'json-prune-fetch-response': [],
  noeval: ['noeval-silent', 'silent-noeval'],
  'noeval-if': ['prevent-eval-if'],
  nowebrtc: [],
  'prevent-addEventListener': ['aeld', 'addEventListener-defuser'],
  'prevent-fetch': ['no-fetch-if'],
  'prevent-setInterval': ['nosiif', 'no-setInterval-if', 'setInterval-defuser'],
  'prevent-setTimeout': ['nostif', 'no-setTimeout-if', 'setTimeout-defuser'],
  'prevent-window-open': ['nowoif', 'no-window-open-if', 'window.open-defuser'],
  'prevent-xhr': ['no-xhr-if'],
  'remove-attr': ['ra'],
  'remove-class': ['rc'],
  'remove-cookie': ['cookie-remover'],
  'remove-node-text': ['rmnt'],
  'set-constant': ['set'],
  'set-cookie': [],
  'set-local-storage-item': [],
  'set-session-storage-item': [],
};

const NEEDS_TRUST = /^(?:trusted-|rpnt$|replace-node-text$)/;

const BY_NAME = new Map(
  Object.entries(SCRIPTLETS).flatMap(([name, aliases]) => [name, ...aliases].map((each) => [each, name] as const)),
);

export const EVERY_SCRIPTLET: RuleBody = ['scriptlet', '+js()', ['']];

export function compileScriptlet(call: ScriptletCall, exception: boolean): RuleBody {
  if (!call.name && exception) return EVERY_SCRIPTLET;
  const written = call.name?.text.replace(/\.js$/, '') ?? '';
  if (NEEDS_TRUST.test(written)) throw new Skip('trusted scriptlet');
  const standIn = standInName(`${written}.js`) ?? standInName(written);
  const name = BY_NAME.get(written) ?? (standIn?.endsWith('.js') ? standIn : undefined);
  if (name === undefined) throw new Skip('unknown scriptlet');
  const parameters = call.arguments.map(({ text }) => displayText(text));
  const shown = parameters.map((text) => (/,|^[\s"'`]|\s$/.test(text) ? JSON.stringify(text) : text));
  return ['scriptlet', `+js(${[name, ...shown].join(', ')})`, [name, ...parameters]];
}
