import { randomFraction, randomWord } from './random.ts';

/** The proxy replaces `war:name` by that stand-in's content. A list can only give a string. */
export type BodyDirective = string | { readonly content: string };

const MAX_LENGTH = 500_000;

export function fakeBody(directive: BodyDirective): string {
  if (typeof directive !== 'string') return directive.content;
  if (directive === 'true') return randomWord(10);
  if (directive === 'emptyObj') return '{}';
  if (directive === 'emptyArr') return '[]';
  const [, least = 0, most = least] = /^length:(\d+)(?:-(\d+))?$/.exec(directive) ?? [];
  const length = +least + Math.floor(randomFraction() * Math.max(0, +most - +least + 1));
  return randomWord(Math.min(length, MAX_LENGTH));
}
