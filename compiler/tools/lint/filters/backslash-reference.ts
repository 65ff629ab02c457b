import { filtering, type JobLintRule } from '../rule.ts';

export const backslashReference: JobLintRule = {
  code: 'backslash-reference',
  severity: 'warning',
  summary: 'In a replacement, "\\1" is the digit 1. The text of a group is "$1".',
  example: filtering('s/<b>(\\w+)/<i>\\1/'),
  check({ regex, replacement: { parts } }) {
    return parts.flatMap((part, index) => {
      if (part.kind !== 'ReplacementEscape' || !/^\\[1-9]$/.test(part.written)) return [];
      // In "$2\40" the backslash rightly keeps the digits from joining the group's number.
      if (Number(part.text) > regex.groupCount || parts[index - 1]?.kind === 'ReplacementReference') return [];
      const next = parts[index + 1];
      const runsOn = next?.kind === 'ReplacementText' && /^\d/.test(next.text);
      const { start, end, text: digit } = part;
      return {
        range: part,
        message: `"\\${digit}" inserts the digit ${digit}, not the text of group ${digit}`,
        hint: `write "$${digit}"`,
        fix: runsOn || end - start !== part.written.length ? undefined : { start, end, text: `$${digit}` },
      };
    });
  },
};
