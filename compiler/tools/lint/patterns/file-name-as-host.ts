import { quote } from '../../../../grammar/source/diagnostic.ts';
import { blocking, type PatternLintRule } from '../rule.ts';

/** None of these is a top-level domain. */
const FILE_SUFFIX = /\.(?:gif|jpe?g|png|svg|webp|swf|js|json|css|php|html?|aspx?|cgi)$/i;

export const fileNameAsHost: PatternLintRule = {
  code: 'file-name-as-host',
  severity: 'info',
  summary: 'A pattern without a slash is a host, also where it looks like the name of a file.',
  example: blocking('banner.gif'),
  check({ host, path }) {
    if (path || host?.kind !== 'HostGlob' || !FILE_SUFFIX.test(host.text)) return undefined;
    return {
      range: host,
      message: 'this matches a host of that name, not a file',
      hint: `for a file on any site, write ${quote(`/.*${host.text.replaceAll('.', '\\.').replaceAll('*', '.*')}`)}`,
    };
  },
};
