import { toByteString } from '../../../runtime/base/byte-string.ts';
import { type Explanation, explain, type Question, readUrl } from '../../../runtime/engine/decide.ts';
import type { Ruleset } from '../../../runtime/engine/ruleset.ts';
import type { Target } from '../../../runtime/message/target.ts';
import { type Paint, painter, printable, wantsColor } from '../../tools/report/terminal.ts';
import { UsageError } from '../support/failure.ts';
import { openRules } from '../support/open-rules.ts';
import { print } from '../support/output.ts';
import { readUrlList, withScheme } from '../support/url-list.ts';

interface ExplainFlags {
  readonly urls?: string;
  readonly header?: string[];
  readonly method?: string;
  readonly tag?: string[];
  readonly clientTag?: string[];
  readonly json?: boolean;
  readonly confdir?: string;
}

type Answer = { url: string } & ({ error: string } | (Explanation & { target: Target }));

const MOST_ACTIONS_IN_A_MATCH = 6;

export async function explainCommand(rules: string, given: string[], flags: ExplainFlags): Promise<void> {
  if (given.length === 0 && flags.urls === undefined) throw new UsageError('give a URL, or --urls FILE');
  const { ruleset } = await openRules(rules, flags);
  const urls = flags.urls === undefined ? given : [...given, ...(await readUrlList(flags.urls))];
  const question: Question = {
    headers: flags.header?.map(toByteString),
    method: flags.method,
    tags: flags.tag?.map(toByteString),
    clientTags: flags.clientTag?.map(toByteString),
  };
  const paint = painter(wantsColor(process.stdout));
  for (const [index, url] of urls.entries()) {
    const answer = answerFor(ruleset, url, question);
    if ('error' in answer) process.exitCode = 1;
    await print(flags.json ? asJson(answer) : (index > 0 ? '\n' : '') + asText(answer, paint));
  }
}

function answerFor(ruleset: Ruleset, url: string, question: Question): Answer {
  try {
    const target = readUrl(withScheme(url));
    return { url, target, ...explain(ruleset, target, question) };
  } catch (error) {
    return { url, error: (error as Error).message };
  }
}

function asJson(answer: Answer): string {
  if ('error' in answer) return `${JSON.stringify(answer)}\n`;
  const { url, actions, tags } = answer;
  const matches = answer.matches.map(({ file, line, pattern }) => ({ file, line, pattern }));
  return `${JSON.stringify({ url, actions, matches, tags: tags.length > 0 ? tags : undefined })}\n`;
}

function asText(answer: Answer, paint: Paint): string {
  const lines = [paint('bold', printable(answer.url))];
  if ('error' in answer) return `${lines[0]}\n  ${paint('red', printable(answer.error))}\n`;

  const { matches, actions, tags, target } = answer;
  for (const { file, line, pattern, actions: changes, testsPath } of matches) {
    const more = changes.length - MOST_ACTIONS_IN_A_MATCH;
    const does = changes.slice(0, MOST_ACTIONS_IN_A_MATCH).join(' ') + (more > 0 ? ` and ${more} more` : '');
    lines.push(
      `  ${paint('cyan', printable(`${file}:${line}`))}  ${printable(pattern)}  ${paint('dim', printable(`{${does}}`))}`,
    );
    if (testsPath && target.scheme === 'https') {
      const state = actions['https-inspection'] ? 'on' : 'off';
      lines.push(
        paint('yellow', `    the path of an https URL is only seen with HTTPS inspection, which is ${state} here`),
      );
    }
  }
  if (matches.length === 0) lines.push('  no rule matches');
  if (tags.length > 0) lines.push(`  tags: ${printable(tags.join(', '))}`);
  const enabled = Object.entries(actions).flatMap(([name, value]) =>
    value === true ? `+${name}` : [value].flat().map((each) => `+${name}{${each}}`),
  );
  lines.push(
    enabled.length > 0 ? '  result:' : '  result: no action',
    ...enabled.map((each) => `    ${printable(each)}`),
  );
  return `${lines.join('\n')}\n`;
}
