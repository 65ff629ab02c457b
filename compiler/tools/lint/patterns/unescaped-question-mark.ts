import type { PcreItem } from '../../../../grammar/pcre/ast.ts';
import { quote } from '../../../../grammar/source/diagnostic.ts';
import { blocking, type PathLintRule } from '../rule.ts';

const QUERY_FIELD = /^[\w%-]+=/;
const SCRIPT_SUFFIX = /\.(?:php|cgi|js|gif|png|jpg)$/i;
const MEANT_AS_OPTIONAL = /(?:s|\/|html|aspx)$/i;

export const unescapedQuestionMark: PathLintRule = {
  code: 'unescaped-question-mark',
  severity: 'info',
  summary: 'In a path, "?" makes the character before it optional. The one that starts a query is written "\\?".',
  example: blocking('/ad.js?id='),
  check(path) {
    // Offsets into the text hold only where the path was written in one piece.
    if (!path.text.includes('?') || path.end - path.start !== path.text.length) return undefined;
    for (const item of path.regex.branches[0].items) {
      const optional = optionalCharacter(item);
      const [before, after] = [path.text.slice(0, item.end - 1 - path.start), path.text.slice(item.end - path.start)];
      if (optional === undefined || !before.endsWith(optional)) continue;
      const startsField = QUERY_FIELD.test(after) && optional !== '&';
      const isPointless = after === '' && !MEANT_AS_OPTIONAL.test(before);
      if (!startsField && !isPointless && !SCRIPT_SUFFIX.test(before)) continue;
      const range = { start: item.end - 1, end: item.end };
      return {
        range,
        message: `this "?" makes the ${quote(optional)} before it optional, and does not match a question mark`,
        hint: `for the start of a query, write ${quote(`${before}\\?${after}`)}`,
        fix: startsField && SCRIPT_SUFFIX.test(before) ? { ...range, text: '\\?' } : undefined,
      };
    }
    return undefined;
  },
};

function optionalCharacter(item: PcreItem): string | undefined {
  if (item.kind !== 'PcreRepeat' || item.min !== 0 || item.max !== 1 || item.suffix !== '') return undefined;
  return item.item.kind === 'PcreLiteral' && item.item.text !== '?' ? item.item.text : undefined;
}
