import { parseUrlPattern } from '../patterns/url-pattern.ts';
import { type Diagnostic, diagnose, type ParseResult } from '../source/diagnostic.ts';
import type { LineFailure } from '../source/line-parser.ts';
import { type Fragment, readLogicalLines } from '../source/logical-lines.ts';
import type { SourceText } from '../source/source-text.ts';
import type { ConfigDirective, ConfigFile } from './ast.ts';
import { CONFIG_SYNTAX_CODES as CODES } from './codes.ts';
import { ConfigParser } from './config-parser.ts';

/** The only lines that can fail: any other is a name with the rest of the line as its argument. */
const FORMS = [
  {
    name: /^forward-/i,
    kind: CODES.badForward,
    takes: 'a pattern, a SOCKS server, and an HTTP parent or "." for none',
  },
  { name: /^forward/i, kind: CODES.badForward, takes: 'a pattern, and an HTTP parent or "." for none' },
  { name: /-access$/i, kind: CODES.badAccess, takes: 'a source address and at most one destination' },
  { name: /^/, kind: CODES.badClientTag, takes: 'a name and a description' },
];

let parser: ConfigParser | undefined;

export function parseConfigSource(source: SourceText): ParseResult<ConfigFile> {
  const { lines: fragments, comments } = readLogicalLines(source);
  const diagnostics: Diagnostic[] = [];
  const lines = fragments.map((line): ConfigFile['lines'][number] => {
    const { text, start, end } = line;
    return parseDirective(source, line, diagnostics) ?? { kind: 'BadLine', text, start, end };
  });
  return { ast: { kind: 'ConfigFile', lines, comments, start: 0, end: source.text.length }, diagnostics };
}

function parseDirective(source: SourceText, line: Fragment, diagnostics: Diagnostic[]): ConfigDirective | undefined {
  parser ??= new ConfigParser();
  const result = parser.parse(line);
  if ('failure' in result) {
    diagnostics.push(describeFailure(source, line, result.failure));
    return undefined;
  }
  const { node } = result;
  if (node.kind !== 'ForwardDirective') return node;
  const pattern = parseUrlPattern(source, node.pattern, diagnostics);
  return pattern && { ...node, pattern };
}

function describeFailure(source: SourceText, line: Fragment, { range, found }: LineFailure): Diagnostic {
  const [name] = line.text.split(/[ \t]/, 1);
  const { kind, takes } = FORMS.find((form) => form.name.test(name)) ?? FORMS[FORMS.length - 1];
  return diagnose(source, kind, range, `${name} has too ${found ? 'many' : 'few'} fields`, {
    hint: `it takes ${takes}`,
  });
}

/** Enough to get past the comments of Privoxy's sample config, without reading all of a long list. */
const SAMPLE_BYTES = 256 * 1024;
/** A directive is a word without dots, then a blank and its argument. Lines of rule files and lists seldom are. */
const DIRECTIVE_SHAPE = /^[a-z][a-z\d-]+[ \t]+[^\s=]/i;
const DISTINCTIVE_NAME =
  /^(?:(?:option|list)[ \t]+)?(?:\w+(?:-\w+)+|(?:conf|log|templ)dir|(?:actions|filter|log|trust)file|(?:block|allow)list|forward|debug|toggle|hostname)(?:[ \t]|$)/i;

/** Whether a file is a main config, going by its content alone. */
export function looksLikeConfig(source: SourceText): boolean {
  const lines = source.text
    .slice(0, SAMPLE_BYTES)
    .split(/[\n\r\0]+/)
    .filter((_, index, all) => !all[index - 1]?.endsWith('\\'))
    .map((line) => line.replace(/#.*/, '').trim())
    .filter(Boolean);
  const directives = lines.filter((line) => DIRECTIVE_SHAPE.test(line));
  return directives.length * 2 >= lines.length && directives.some((line) => DISTINCTIVE_NAME.test(line));
}
