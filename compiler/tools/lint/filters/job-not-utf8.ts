import { isUtf8 } from 'node:buffer';
import type { JobLintRule } from '../rule.ts';

export const jobNotUtf8: JobLintRule = {
  code: 'job-not-utf8',
  severity: 'info',
  summary:
    'A job works on bytes, as they stand in its file. One saved in a legacy code page misses, or spoils, the text of a UTF-8 page.',
  example: { 'user.filter': Buffer.from('FILTER: tidy Tidies up.\ns/caf\xe9/tea/g\n', 'latin1') },
  *check(job) {
    if (!/[\x80-\xff]/.test(job.text)) return;
    // An odd byte is a fine delimiter: it reaches neither the regex nor the page.
    const text = job.delimiter < '\x80' ? job.text : job.text.replaceAll(job.delimiter, '/');
    if (isUtf8(Buffer.from(text, 'latin1'))) return;
    yield {
      range: job,
      message: 'this job is not UTF-8, and its bytes are matched and inserted just as they are',
      hint: 'for UTF-8 pages, save the file as UTF-8; for a raw byte, write it as "\\xe9"',
    };
  },
};
