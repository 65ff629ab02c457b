import { apply } from './natives.ts';

export type Test = (subject: string) => boolean;

const { exec } = RegExp.prototype;
const { includes } = String.prototype;

/** A substring, or with `whole` the entire subject, or `/regex/flags`. An empty pattern matches everything. */
export function matcher(pattern = '', whole = false): Test {
  const written = /^\/(.+)\/([gimsu]*)$/.exec(pattern);
  if (!written) return (subject) => (whole && pattern ? subject === pattern : apply(includes, subject, [pattern]));
  const regex = new RegExp(written[1], written[2].replace('g', ''));
  return (subject) => apply(exec, regex, [subject]) !== null;
}

/** As `matcher`, but a leading `!` negates it. */
export function negatableMatcher(pattern = ''): Test {
  const negated = pattern[0] === '!';
  const test = matcher(negated ? pattern.slice(1) : pattern);
  return (subject) => test(subject) !== negated;
}
