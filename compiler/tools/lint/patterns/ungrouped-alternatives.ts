import { blocking, type PathLintRule } from '../rule.ts';

export const ungroupedAlternatives: PathLintRule = {
  code: 'ungrouped-alternatives',
  severity: 'info',
  summary:
    'Only the first alternative of a path is anchored at its start. The others match anywhere in path and query.',
  example: blocking('/ads|banners'),
  check(path) {
    if (!path.text.includes('|')) return undefined;
    const loose = path.regex.branches.slice(1).find(({ items: [first] }) => first?.kind !== 'PcreAnchor');
    if (!loose) return undefined;
    return {
      range: loose,
      message:
        loose.items.length === 0
          ? 'this alternative is empty, and so matches every path'
          : 'this alternative matches anywhere in the path or the query, not just at its start',
      hint: 'group the alternatives, as in "/(a|b)"; for the character, write "\\|"',
    };
  },
};
