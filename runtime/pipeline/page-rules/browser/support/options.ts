/** Reads the pairs of name and value that end a scriptlet's arguments. */
export function optionsOf(pairs: readonly string[]): Partial<Record<string, string>> {
  const options: Record<string, string> = Object.create(null);
  for (let at = 0; at + 1 < pairs.length; at += 2) options[pairs[at]] = pairs[at + 1];
  return options;
}
