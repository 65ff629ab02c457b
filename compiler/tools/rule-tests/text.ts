import { displayText } from '../../../grammar/source/display-text.ts';
import { counted, type Paint, painter, printable, shortened } from '../report/terminal.ts';
import type { RuleTest, TestFailure, TestResult } from './rule-test.ts';

/** Each failure with the rules behind it, then the totals. */
export function formatResults(results: readonly TestResult[], { color }: { color: boolean }): string {
  if (results.length === 0) return 'no tests found; one looks like this:  # Blocked URL = http://ads.example.com/\n';
  const paint = painter(color);
  const failures = results.filter((result) => result.status === 'failed');
  const reasons = results.filter((result) => result.status === 'skipped').map(({ reason }) => reason);
  const passed = results.length - failures.length - reasons.length;
  const totals = `${counted(results.length, 'test')}: ${passed} passed, ${failures.length} failed, ${reasons.length} skipped`;
  const lines = [
    ...failures.flatMap((failure) => formatFailure(failure.test, failure, paint)),
    ...[...new Set(reasons)].map((reason) =>
      paint('dim', `skipped ${reasons.filter((other) => other === reason).length}: ${printable(reason)}`),
    ),
    paint(failures.length > 0 ? 'red' : 'green', totals),
  ];
  return `${lines.join('\n')}\n`;
}

function formatFailure({ source, range, title }: RuleTest, { message, causes }: TestFailure, paint: Paint): string[] {
  const { line, column } = source.positionAt(range.start);
  return [
    `${printable(source.file)}:${line}:${column}: ${paint('red', 'failed:')} ${printable(displayText(title))}`,
    `  ${paint('bold', printable(message))}`,
    ...causes.map((cause) => `  ${printable(`${cause.file}:${cause.line}: ${shortened(cause.text)}`)}`),
    '',
  ];
}
