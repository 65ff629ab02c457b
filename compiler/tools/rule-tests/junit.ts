import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { displayText } from '../../../grammar/source/display-text.ts';
import { printable } from '../report/terminal.ts';
import type { TestResult } from './rule-test.ts';

/** JUnit's XML, which most CI services read: a suite for each file. */
export function formatJunit(results: readonly TestResult[]): string {
  const files = [...new Set(results.map(({ test }) => test.source.file))];
  const suites = files.flatMap((file) => {
    const own = results.filter(({ test }) => test.source.file === file);
    return [`  <testsuite name="${escapeXml(file)}" ${totals(own)}>`, ...own.map(testCase), '  </testsuite>'];
  });
  return xmlDocument(totals(results), suites);
}

/** For rules that do not compile. A CI service that finds no report, or an empty file, shows no cause. */
export function formatJunitErrors(errors: readonly Diagnostic[]): string {
  const counts = `tests="${errors.length}" failures="0" errors="${errors.length}" skipped="0"`;
  const cases = errors.map(({ file, line, code, message }) => {
    const name = escapeXml(file);
    const start = `    <testcase name="${name}:${line}" classname="${name}" file="${name}" line="${line}"`;
    return `${start}><error message="${escapeXml(message)}" type="${code}"/></testcase>`;
  });
  return xmlDocument(counts, [`  <testsuite name="compile" ${counts}>`, ...cases, '  </testsuite>']);
}

function xmlDocument(counts: string, suites: readonly string[]): string {
  const root = [`<testsuites name="privet" ${counts}>`, ...suites, '</testsuites>'];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root.join('\n')}\n`;
}

function totals(results: readonly TestResult[]): string {
  const count = (wanted: TestResult['status']): number => results.filter(({ status }) => status === wanted).length;
  return `tests="${results.length}" failures="${count('failed')}" errors="0" skipped="${count('skipped')}"`;
}

function testCase(result: TestResult): string {
  const { source, range, title } = result.test;
  const file = escapeXml(source.file);
  const name = escapeXml(displayText(title));
  const start = `    <testcase name="${name}" classname="${file}" file="${file}" line="${source.lineAt(range.start)}"`;
  if (result.status === 'passed') return `${start}/>`;
  if (result.status === 'skipped') return `${start}><skipped message="${escapeXml(result.reason)}"/></testcase>`;
  const causes = result.causes.map(({ file, line, text }) => escapeXml(`${file}:${line}: ${text}`)).join('\n');
  return `${start}><failure message="${escapeXml(result.message)}">${causes}</failure></testcase>`;
}

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escapeXml(text: string): string {
  return printable(text).replace(/[&<>"\ufffe\uffff]/g, (character) => ENTITIES[character] ?? '\ufffd');
}
