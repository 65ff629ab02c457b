/** The same text as editors save it. It must fit Windows-1252. */
export function savedForms(text: string): Record<string, Buffer> {
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');
  return {
    'UTF-8': Buffer.from(text),
    'UTF-8 with a mark': Buffer.from(`\ufeff${text}`),
    'UTF-16LE with a mark and CRLF': utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    'UTF-16BE with a mark': utf16(`\ufeff${text}`).swap16(),
    'UTF-16LE': utf16(text),
    'Windows-1252': Buffer.from(text, 'latin1'),
    'CR line ends': Buffer.from(text.replaceAll('\n', '\r')),
    'trailing blanks and no final newline': Buffer.from(text.replaceAll('\n', ' \t\n').slice(0, -1)),
  };
}
