import { createToken } from 'chevrotain';
import { parsePcre } from '../pcre/parse-pcre.ts';
import { LineParser } from '../source/line-parser.ts';
import { type Fragment, sliceFragment } from '../source/logical-lines.ts';
import type { CosmeticRule, NetworkOption, NetworkRule } from './ast.ts';
import type { ReportFault } from './name-line-parser.ts';
import { parsePageRule } from './page-rules/parse-page-rule.ts';

/** Most rules name a host and nothing else, and need no lexer. */
const PLAIN_RULE = /^\|\|[a-z0-9._-]+\^$/;
const OPTIONS_START = /\$(?=~?[\w-]+(?:[=,]|$))/g;
const NO_OPTIONS: readonly NetworkOption[] = [];

/** The pattern runs to the last `$` that an option follows: others may be part of a URL or a regex. */
function matchPattern(text: string, from: number): [string] | null {
  const end = [...text.matchAll(OPTIONS_START)].at(-1)?.index ?? text.length;
  return end > from ? [text.slice(from, end)] : null;
}

const Exception = createToken({ name: 'Exception', pattern: /@@/ });
const Pattern = createToken({ name: 'Pattern', pattern: matchPattern, line_breaks: false });
const Dollar = createToken({ name: 'Dollar', pattern: /\$/, push_mode: 'options' });
const Comma = createToken({ name: 'Comma', pattern: /,/ });
const Not = createToken({ name: 'Not', pattern: /~/ });
const Name = createToken({ name: 'Name', pattern: /[\w-]+/ });
const Value = createToken({ name: 'Value', pattern: /=(?:\\,|[^,])*/ });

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
