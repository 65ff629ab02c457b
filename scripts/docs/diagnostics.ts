import { KINDS_BY_TOPIC } from '../../compiler/tools/lint/catalog.ts';
import type { DiagnosticKind } from '../../grammar/source/diagnostic.ts';
import { displayText } from '../../grammar/source/display-text.ts';
import { checkFiles } from '../../test/support/check.ts';

const INTRODUCTION = `# Diagnostics

<!-- Generated from the rules and their examples by scripts/docs/diagnostics.ts. -->

| Severity | Means | Fails a build | Shown by |
| --- | --- | --- | --- |
| \`error\` | The files cannot be compiled. | always | every command |
| \`warning\` | A line is dropped, or cannot do what it seems to. | with \`--strict\` | \`check\`, \`compile\`, \`run\` |
| \`info\` | A note: the line works, but perhaps not as meant, or is clutter. | never | \`check\` |

Each diagnostic has a code, which never changes. Where a message says that a pattern can never match, it considers only URLs
that have a valid host name or IP address and no unencoded space.
\`privet check --fix\` corrects those that are marked *fixable*, where the intent is unambiguous.

## Switching a code off

\`\`\`
# privet-disable-file unused-alias, empty-section
# privet-disable-next-line star-label -- only one level is meant
*.example.com
/ad.js?id=  # privet-disable-line unescaped-question-mark
\`\`\`

A comment covers a whole line with its continuation lines, or the whole file. Text after \`--\` is your own remark. Errors cannot be switched off.
`;

/** Outside code, Markdown would take these for markup. */
const escaped = (text: string) =>
  text
    .replace(/"([^"`]+)"/g, '`$1`')
    .split('`')
    .map((part, index) => (index % 2 ? part : part.replace(/[\\*<_[]/g, '\\$&')))
    .join('`');

async function entry({ code, severity, summary, example }: DiagnosticKind) {
  const files = Object.entries(example);
  if (files.length === 0) return `### ${code}\n\n*${severity}*. ${escaped(summary)}\n`;
  const { diagnostics, show } = await checkFiles(example);
  const own = diagnostics.filter((diagnostic) => diagnostic.code === code).slice(0, 1);
  const listings = files.map(([name, content]) => {
    const text = displayText(Buffer.from(content).toString('latin1')).trimEnd();
    return `$ cat ${name}\n${text}`.trimEnd();
  });
  const inputs = 'config' in example ? 'config' : Object.keys(example).join(' ');
  const session = `${listings.join('\n')}\n$ privet check ${inputs}\n${show(own).trimEnd()}`;
  const labels = own[0]?.fix ? `${severity}, fixable` : severity;
  return `### ${code}\n\n*${labels}*. ${escaped(summary)}\n\n\`\`\`console\n${session}\n\`\`\`\n`;
}

const parts = [INTRODUCTION];
for (const [topic, kinds] of Object.entries(KINDS_BY_TOPIC)) {
  parts.push(`## ${topic}\n\n${kinds.map(({ code }) => `[${code}](#${code})`).join(' · ')}\n`);
  for (const kind of kinds) parts.push(await entry(kind));
}

export default { path: 'docs/reference/diagnostics.md', text: parts.join('\n') };
