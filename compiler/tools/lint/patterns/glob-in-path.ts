import { quote } from '../../../../grammar/source/diagnostic.ts';
import { blocking, type PathLintRule } from '../rule.ts';

/** Nobody means to repeat one of these. */
const SEPARATORS = '/-_=&?.';

export const globInPath: PathLintRule = {
  code: 'glob-in-path',
  severity: 'info',
  summary: 'A path is a regex, where "*" repeats the character before it. Any text is ".*".',
  example: blocking('/*.gif'),
  check(path) {
    if (!path.text.includes('*')) return undefined;
    const [{ items }] = path.regex.branches;
    for (const star of items) {
      if (star.kind !== 'PcreRepeat' || star.min !== 0 || star.max !== undefined) continue;
      if (star.item.kind !== 'PcreLiteral' || !SEPARATORS.includes(star.item.text)) continue;
      const isLast = star === items.at(-1);
      return {
        range: star,
        message: `this "*" matches any number of ${quote(star.item.text)}, even none, and no other text`,
        hint: isLast ? 'a path is open at its end, so leave the "*" out' : 'for any text, write ".*"',
      };
    }
    return undefined;
  },
};
