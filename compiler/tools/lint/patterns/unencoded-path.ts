import { quote } from '../../../../grammar/source/diagnostic.ts';
import { displayText } from '../../../../grammar/source/display-text.ts';
import { blocking, type PathLintRule } from '../rule.ts';

export const unencodedPath: PathLintRule = {
  code: 'unencoded-path',
  severity: 'warning',
  summary: 'Browsers percent-encode all that is not ASCII, and a path is matched as it was sent.',
  example: blocking('example.com/werbung/größe'),
  check(path) {
    // A pattern with a percent sign too, as in "(é|%C3%A9)", allows for the encoding already.
    if (!/[\x80-\xff]/.test(path.text) || path.text.includes('%')) return undefined;
    const encoded = displayText(path.text).replace(/[^\0-\x7f]+/g, encodeURIComponent);
    return {
      range: path,
      message: 'this misses what browsers send, since they percent-encode all that is not ASCII',
      hint: `write ${quote(encoded)}`,
    };
  },
};
