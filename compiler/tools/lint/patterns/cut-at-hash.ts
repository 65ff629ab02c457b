import { quote } from '../../../../grammar/source/diagnostic.ts';
import { blocking, type PatternLintRule } from '../rule.ts';

/** After the `#`: a blank or a separator line, as real comments have. */
const REAL_COMMENT = /^#+(?:\s|$|[-=*]{2})/;
const ELEMENT_HIDING = /^#[@?$%]*#/;

export const cutAtHash: PatternLintRule = {
  code: 'cut-at-hash',
  severity: 'warning',
  summary: 'A "#" starts a comment even in the middle of a pattern, which then matches more than it seems to.',
  example: blocking('example.com#?#.box'),
  check({ text, end, path }, source) {
    if (source.text[end] !== '#') return undefined;
    const range = { start: end, end: Math.max(end, source.lineRange(source.lineAt(end)).end) };
    const cut = source.slice(range);
    if (REAL_COMMENT.test(cut)) return undefined;
    return {
      range,
      message: `the "#" starts a comment, so the pattern is just ${quote(text)}${path?.regex ? '' : ': the whole site'}`,
      hint: ELEMENT_HIDING.test(cut)
        ? 'this is an element-hiding rule, which a proxy cannot carry out: remove the line'
        : 'clients do not send what follows a "#" in a URL; if a comment is meant, put a blank before it',
    };
  },
};
