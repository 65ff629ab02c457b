import { createToken, type IToken } from 'chevrotain';
import { LineParser } from '../source/line-parser.ts';
import type { Fragment } from '../source/logical-lines.ts';
import type { Replacement, ReplacementPart } from './ast.ts';
import { VARIABLE, VARIABLE_WITHOUT_BACKSLASH } from './variables.ts';

const Variable = createToken({ name: 'Variable', pattern: VARIABLE });
const LiteralVariable = createToken({
  name: 'LiteralVariable',
  pattern: VARIABLE_WITHOUT_BACKSLASH,
  categories: Variable,
});
const Reference = createToken({ name: 'Reference', pattern: /\$(?:\d+|[&+`'])/ });
const Escape = createToken({ name: 'Escape', pattern: /\\(?:x[\da-fA-F]{2}|[\0-\xff]?)/ });
const Text = createToken({ name: 'Text', pattern: /[\0-\xff][^\\$]*/ });

const CONTROL_BYTES: Readonly<Record<string, string>> = {
  t: '\t',
  n: '\n',
  r: '\r',
  f: '\f',
  a: '\x07',
  e: '\x1b',
  0: '\0',
};
const SYMBOLS: Readonly<Record<string, 0 | 'last' | 'before' | 'after'>> = {
  '&': 0,
  '+': 'last',
  '`': 'before',
  "'": 'after',
};

/** The options of a job only decide which tokens there are. Whatever is left is text, so no replacement is faulty. */
export class ReplacementParser extends LineParser {
  constructor({ dynamic, literal }: { dynamic: boolean; literal: boolean }) {
    const variables = dynamic ? [literal ? LiteralVariable : Variable] : [];
    super(
      [...variables, ...(literal ? [] : [Reference, Escape]), Text],
      [Variable, LiteralVariable, Reference, Escape, Text],
    );
    this.performSelfAnalysis();
  }

  parse(fragment: Fragment): Replacement {
    const result = this.parseLine(fragment, () => this.parts());
    return {
      kind: 'Replacement',
      parts: 'node' in result ? result.node : [],
      start: fragment.start,
      end: fragment.end,
    };
  }

  private readonly parts = this.RULE('parts', (): ReplacementPart[] => {
    const parts: ReplacementPart[] = [];
    this.MANY(() => {
      const token = this.OR(this.partForms);
      this.ACTION(() => parts.push(this.partOf(token)));
    });
    return parts;
  });

  private readonly partForms = [Text, Escape, Reference, Variable].map((type) => ({
    ALT: (): IToken => this.CONSUME(type),
  }));

  private partOf(token: IToken): ReplacementPart {
    const { image } = token;
    const range = this.rangeOf(token);
    switch (token.tokenType) {
      case Text:
        return { kind: 'ReplacementText', text: image, ...range };
      case Escape:
        return { kind: 'ReplacementEscape', written: image, text: escapedText(image.slice(1)), ...range };
      case Reference:
        return { kind: 'ReplacementReference', target: SYMBOLS[image[1]] ?? Number(image.slice(1)), ...range };
      default:
        return { kind: 'ReplacementVariable', name: image.slice(image.indexOf('$') + 1), ...range };
    }
  }
}

function escapedText(code: string): string {
  return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (CONTROL_BYTES[code] ?? code);
}
