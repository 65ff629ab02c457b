const USUAL_NAMES = ['config', 'config.txt'];

/** Which of the files in a folder is its config. */
export function configAmong(names: readonly string[]): string | undefined {
  const others = names.filter((name) => /\.conf(?:ig)?$/.test(name));
  return USUAL_NAMES.find((name) => names.includes(name)) ?? (others.length === 1 ? others[0] : undefined);
}
