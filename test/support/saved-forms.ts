const wide = (text: string) => Buffer.from(text, 'utf16le');

/** One text, with LF line ends, as editors and systems save it. */
export function savedForms(text: string): Record<string, Uint8Array> {
  return {
    'UTF-8 with a mark': Buffer.from(`\ufeff${text}`),
    'UTF-16LE': wide(`\ufeff${text}`),
    'UTF-16BE': wide(`\ufeff${text}`).swap16(),
    'UTF-16LE without a mark': wide(text),
    'UTF-16BE without a mark': wide(text).swap16(),
    'Windows-1252': Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
    CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
    CR: Buffer.from(text.replaceAll('\n', '\r')),
    'trailing blanks': Buffer.from(text.replace(/(?<!\\)\n/g, ' \t\n')),
    'no final newline': Buffer.from(text.trimEnd()),
  };
}
