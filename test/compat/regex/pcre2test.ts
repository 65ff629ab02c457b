// Asks the program pcre2test about many regexes in one run.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';

interface Question {
  readonly regex: string;
  /** A job's option letters. */
  readonly flags: string;
  readonly subjects: readonly string[];
}

/** The match and its groups, null for no match, or undefined where PCRE gave up. */
type Outcome = readonly string[] | null | undefined;

/** The optimiser is off, because it may change what a verb does. */
const ALWAYS = ['hex', 'no_start_optimize', 'no_auto_possess', 'allow_lookaround_bsk'];
const MODIFIERS: Record<string, string> = { i: 'caseless', m: 'multiline', s: 'dotall', x: 'extended', U: 'ungreedy' };

const PROGRAM = process.env.PCRE2TEST ?? 'pcre2test';
/** Privet follows 10.47. Older versions lack some of its syntax, and let `\p{Lu}` mind case where it is ignored. */
export const IS_CURRENT = Number(/ (10\.\d+)/.exec(String(spawnSync(PROGRAM, ['--version']).stdout))?.[1]) >= 10.47;

const hexOf = (text: string) => Buffer.from(text, 'latin1').toString('hex');

function inputOf({ regex, flags, subjects }: Question) {
  const modifiers = [...ALWAYS, ...[...flags].map((flag) => MODIFIERS[flag])];
  const written = (subject: string) =>
    regex.startsWith('(*UTF')
      ? Array.from(Buffer.from(subject, 'latin1').toString(), (each) => `\\x{${each.codePointAt(0)?.toString(16)}}`)
      : Array.from(subject, (byte) => `\\x${hexOf(byte)}`);
  // The modifier keeps callouts out of the output, and an empty subject from ending the list.
  return `/${hexOf(regex)}/${modifiers}\n${subjects.map((subject) => `${written(subject).join('')}\\=callout_none\n`).join('')}\n`;
}

function outcomeOf(lines: string): Outcome {
  if (lines.startsWith('No match')) return null;
  if (!lines.startsWith(' 0: ')) return undefined;
  return Array.from(lines.matchAll(/^ ?\d+: (.*)$/gm), ([, text]) =>
    text.replace('<unset>', '').replace(/\\x(?:(\w\w)|\{(\w+)\})/g, (_, byte, code) => {
      const character = String.fromCodePoint(Number.parseInt(byte ?? code, 16));
      return byte ? character : Buffer.from(character).toString('latin1');
    }),
  );
}

/** For each question the outcome on each subject, or undefined if the regex is not valid. */
export function askPcre2(questions: readonly Question[]) {
  const input = questions.map(inputOf).join('');
  const { stdout, error } = spawnSync(PROGRAM, ['-q'], { input, encoding: 'latin1', maxBuffer: 2 ** 28 });
  assert.ifError(error);
  // The input is echoed: a line that starts with a slash is a regex, and one that starts with a backslash a subject.
  const answers = stdout.split(/^\/.*\n/m).slice(1);
  assert.equal(answers.length, questions.length);
  return answers.map((answer) => {
    const [verdict, ...outcomes] = answer.split(/^\\.*\n/m);
    return verdict.startsWith('Failed') ? undefined : outcomes.map(outcomeOf);
  });
}
