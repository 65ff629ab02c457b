import { createToken } from 'chevrotain';
import { parsePcre } from '../pcre/parse-pcre.ts';
import { LineParser } from '../source/line-parser.ts';
import { type Fragment, sliceFragment } from '../source/logical-lines.ts';
import type { CosmeticRule, NetworkOption, NetworkRule } from './ast.ts';
import type { ReportFault } from './line-nodes.ts';
import { parsePageRule } from './page-rules/parse-page-rule.ts';

/** Most rules name a host and nothing else, and need no lexer. */
const PLAIN_RULE = /^(?:\|\|[a-z0-9._-]+\^|[a-z0-9._-]+)$/;
/** Most of the others have no escapes, regexes or quotes, and split at `$` and `,`. */
const SIMPLE_RULE = /^(?!@@\$|\$)[!%-[\]-~]+(?:\$~?[a-z0-9-]+(?:=[\w.|~*-]+)?(?:,~?[a-z0-9-]+(?:=[\w.|~*-]+)?)*)?$/;
const OPTIONS_START = /\$(?=~?[\w-]+(?:[=,]|$))/g;
/** The values of these options may hold a `$`. */
const FREE_TEXT_OPTION = /[$,](?:replace|removeparam|uritransform|urlskip|csp|header|reason)=/;
const NO_OPTIONS: readonly NetworkOption[] = [];

/** The pattern runs to the last `$` that an option follows: others may be part of a URL or a regex. */
function matchPattern(text: string, from: number): [string] | null {
  const free = FREE_TEXT_OPTION.exec(text);
  const head = free ? text.slice(0, free.index + free[0].length) : text;
  const end = [...head.matchAll(OPTIONS_START)].at(-1)?.index ?? text.length;
  return end > from ? [text.slice(from, end)] : null;
}

const Exception = createToken({ name: 'Exception', pattern: /@@/ });
const Pattern = createToken({ name: 'Pattern', pattern: matchPattern, line_breaks: false });
const Dollar = createToken({ name: 'Dollar', pattern: /\$/, push_mode: 'options' });
const Comma = createToken({ name: 'Comma', pattern: /,/ });
const Not = createToken({ name: 'Not', pattern: /~/ });
const Name = createToken({ name: 'Name', pattern: /[\w-]+/ });
const SLASHED = String.raw`(?:\\.|[^\\/])*\/`;
const UP_TO_COMMA = String.raw`(?:\\,|[^,])*`;
/** A comma ends a value unless it is escaped, or stands in quotes, in a `/regex/text/` or in a `/regex/`. */
const Value = createToken({
  name: 'Value',
  pattern: new RegExp(
    String.raw`=(?:(?:"[^"]*"|\/${SLASHED}(?!i?,)${SLASHED}[gims]*)(?![^,])|(?:(?:[\w-]+:)?~?\/${SLASHED})?${UP_TO_COMMA})`,
  ),
});

const MODES = { pattern: [Exception, Pattern, Dollar], options: [Comma, Not, Name, Value] };

export class AdblockParser extends LineParser {
  constructor() {
    super({ modes: MODES, defaultMode: 'pattern' }, Object.values(MODES).flat());
    this.performSelfAnalysis();
  }

  parse(line: Fragment, report: ReportFault): NetworkRule | CosmeticRule | undefined {
    const { text, start, end } = line;
    if (PLAIN_RULE.test(text)) {
      const pattern = { kind: 'Word', text, start, end } as const;
      return { kind: 'NetworkRule', text, exception: false, pattern, options: NO_OPTIONS, start, end };
    }
    if (!line.offsets && text !== '@@' && SIMPLE_RULE.test(text)) return checked(splitSimpleRule(line), report);
    const page = parsePageRule(line, report);
    if (page !== 'other') return page;

    const result = this.parseLine(line, () => this.rule());
    if ('node' in result) return checked(result.node, report);
    report(result.failure.range, 'expected options after the "$", separated by commas');
    return undefined;
  }

  private readonly rule = this.RULE('rule', (): NetworkRule => {
    const exception = this.OPTION(() => this.CONSUME(Exception)) !== undefined;
    const written = this.OPTION1(() => this.CONSUME(Pattern));
    const options: NetworkOption[] = [];
    this.OPTION2(() => {
      this.CONSUME(Dollar);
      this.AT_LEAST_ONE_SEP({ SEP: Comma, DEF: () => options.push(this.SUBRULE(this.networkOption)) });
    });
    return this.ACTION(() => {
      const { text, start, end } = this.line;
      const pattern = written ? this.wordOf(written) : ({ kind: 'Word', text: '', start, end: start } as const);
      return { kind: 'NetworkRule', text, exception, pattern, options, start, end };
    });
  });

  private readonly networkOption = this.RULE('networkOption', (): NetworkOption => {
    const not = this.OPTION(() => this.CONSUME(Not));
    const name = this.CONSUME(Name);
    const value = this.OPTION1(() => this.CONSUME(Value));
    return this.ACTION(() => ({
      kind: 'NetworkOption',
      name: name.image.toLowerCase(),
      negated: not !== undefined,
      value: value?.image.slice(1),
      ...this.rangeOf(not ?? name, value ?? name),
    }));
  });
}

function splitSimpleRule(line: Fragment): NetworkRule {
  const { text, start, end } = line;
  const exception = text.startsWith('@@');
  const dollar = text.indexOf('$');
  const [from, to] = [exception ? 2 : 0, dollar < 0 ? text.length : dollar];
  const pattern = { kind: 'Word', text: text.slice(from, to), start: start + from, end: start + to } as const;
  const options: NetworkOption[] = [];
  for (let at = to + 1; at < text.length; ) {
    const comma = text.indexOf(',', at);
    const next = comma < 0 ? text.length : comma;
    const negated = text[at] === '~';
    const written = text.slice(negated ? at + 1 : at, next);
    const equals = written.indexOf('=');
    const name = equals < 0 ? written : written.slice(0, equals);
    const value = equals < 0 ? undefined : written.slice(equals + 1);
    options.push({ kind: 'NetworkOption', name, negated, value, start: start + at, end: start + next });
    at = next + 1;
  }
  return { kind: 'NetworkRule', text, exception, pattern, options: dollar < 0 ? NO_OPTIONS : options, start, end };
}

function checked(rule: NetworkRule, report: ReportFault): NetworkRule | undefined {
  const { pattern, options } = rule;
  if (/^\/.+\/$/s.test(pattern.text)) {
    const ignoreCase = !options.some(({ name, negated }) => name === 'match-case' && !negated);
    const result = parsePcre(sliceFragment(pattern, 1, pattern.text.length - 1), { ignoreCase });
    if ('pattern' in result) return { ...rule, regex: result.pattern };
    report(result.fault.range, result.fault.message);
  } else if (/[\0- ]/.test(pattern.text)) {
    report(pattern, 'a URL never holds a blank');
  } else if (pattern.text.endsWith('$')) {
    report(pattern, 'expected options after the "$"');
  } else if (options.length === 0 && /^[|*^]*$/.test(pattern.text)) {
    report(rule, 'the rule has neither pattern nor options, and would match every request');
  } else {
    return rule;
  }
  return undefined;
}
