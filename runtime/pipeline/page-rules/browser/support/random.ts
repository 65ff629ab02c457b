const { random } = Math;

export const randomFraction = (): number => random();

export function randomWord(length: number): string {
  let word = '';
  while (word.length < length) word += (10 + ((random() * 26) | 0)).toString(36);
  return word;
}
