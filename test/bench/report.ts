export interface Row {
  readonly what: string;
  readonly figure: string;
  readonly goal?: { readonly text: string; readonly met: boolean };
}

export const atLeast = (value: number, least: number, unit = '') => ({
  text: `≥ ${least}${unit}`,
  met: value >= least,
});
export const atMost = (value: number, most: number, unit = '') => ({ text: `≤ ${most}${unit}`, met: value <= most });

export function median(values: readonly number[]) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Prints a Markdown table. A missed goal fails the process. */
export function report(title: string, rows: readonly Row[]) {
  console.log(`\n## ${title}\n\n| Measure | Figure | Goal |\n| --- | --- | --- |`);
  for (const { what, figure, goal } of rows) {
    console.log(`| ${what} | ${figure} | ${goal ? `${goal.text}${goal.met ? '' : ' MISSED'}` : ''} |`);
    if (goal?.met === false) process.exitCode = 1;
  }
}
