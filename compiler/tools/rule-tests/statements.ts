import type { Comment } from '../../../grammar/source/nodes.ts';
import type { Range, SourceText } from '../../../grammar/source/source-text.ts';

/** The words of the test notation. The last six are Privet's own. */
export const KEYS = [
  'Blocked URL',
  'Sticky Actions',
  'URL',
  'Redirected URL',
  'Redirect Destination',
  'Set Header',
  'Expect Header',
  'Ignore',
  'Level',
  'Default level offset',
  'Overwrite condition',
  'Fetch Test',
  'Method Test',
  'Trusted CGI Request',
  'Request Header',
  'Method',
  'Expect Status Code',
  'Allowed URL',
  'Request URL',
  'Filter Input',
  'Expect Output',
  'Referring Page',
  'Resource Type',
] as const;

export type Key = (typeof KEYS)[number];

/** A comment of the form `# Key = value`, on a line of its own. */
export interface Statement extends Range {
  /** As written, but with single blanks. */
  readonly name: string;
  /** Absent where the name is not a word of the notation. */
  readonly key: Key | undefined;
  readonly value: string;
}

const STATEMENT = /^[ \t]*([A-Za-z][A-Za-z\d \t]{0,40})=[ \t]*/;
const KEYS_BY_LOWER_CASE = new Map(KEYS.map((key) => [key.toLowerCase(), key]));

export function readStatements(source: SourceText, comments: readonly Comment[]): Statement[] {
  return comments.flatMap(({ text, start, end }) => {
    const found = STATEMENT.exec(text);
    if (!found || !startsLine(source, start)) return [];
    const name = found[1].trim().replace(/\s+/g, ' ');
    const value = text.slice(found[0].length).replace(/(?<![ \t])[ \t]+$/, '');
    return [{ name, key: KEYS_BY_LOWER_CASE.get(name.toLowerCase()), value, start, end }];
  });
}

function startsLine(source: SourceText, offset: number): boolean {
  return /^[ \t]*$/.test(source.text.slice(source.lineRange(source.lineAt(offset)).start, offset));
}
