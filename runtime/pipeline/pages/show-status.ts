// privoxy-regression-test reads these pages line by line. The rows of files and features, the lines of the config and
// the heading of a file must keep their format.

import { displayText } from '../../base/byte-string.ts';
import { hideCredentials, hideRulePasswords } from '../../base/secrets.ts';
import { VERSION } from '../../base/version.ts';
import type { RuleFile } from '../../engine/format/format.ts';
import type { Ruleset } from '../../engine/ruleset.ts';
import type { Settings } from '../../engine/settings/settings.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Counts } from '../exchange/statistics.ts';
import { type Html, html } from '../responses/html.ts';
import type { Content } from '../responses/local-response.ts';
import { type Page, pageWithMenu } from './page.ts';
import { manualUrl } from './user-manual.ts';

/** A longer file is truncated on its page. */
const MAX_SHOWN_BYTES = 8 * 1024 * 1024;

/** Each kind of file, with its name in the query if its text can be shown. */
const FILE_KINDS: Readonly<Record<RuleFile['kind'], { readonly title: string; readonly query?: string }>> = {
  config: { title: 'Config' },
  actions: { title: 'Actions File', query: 'actions' },
  list: { title: 'Block List' },
  filters: { title: 'Filter File', query: 'filter' },
  trust: { title: 'Trust File', query: 'trust' },
};

/** Privoxy's names for its build options, by which tools tell what a proxy can do. */
export const FEATURES = {
  FEATURE_64_BIT_TIME_T: true,
  FEATURE_ACL: true,
  FEATURE_BROTLI: true,
  FEATURE_CGI_EDIT_ACTIONS: false,
  FEATURE_CLIENT_TAGS: true,
  FEATURE_COMPRESSION: true,
  FEATURE_CONNECTION_KEEP_ALIVE: true,
  FEATURE_CONNECTION_SHARING: true,
  FEATURE_EXTERNAL_FILTERS: true,
  FEATURE_FAST_REDIRECTS: true,
  FEATURE_FORCE_LOAD: true,
  FEATURE_GRACEFUL_TERMINATION: false,
  FEATURE_HTTPS_INSPECTION: true,
  FEATURE_IMAGE_BLOCKING: true,
  FEATURE_IPV6_SUPPORT: true,
  FEATURE_PCRE_HOST_PATTERNS: true,
  FEATURE_STATISTICS: true,
  FEATURE_TOGGLE: true,
  FEATURE_TRUST: true,
  FEATURE_ZLIB: true,
  FEATURE_ZSTD: true,
};

interface ListedFile extends RuleFile {
  /** Its place among all files, and among those of its kind. */
  readonly position: number;
  readonly index: number;
}

export const showStatus: Page = ({ exchange, parameters }) => {
  const { ruleset } = exchange.environment;
  const wanted = parameters.get('file');
  const index = wanted === 'trust' ? '0' : parameters.get('index');
  if (wanted === undefined) return overview(exchange);
  const file = listFiles(ruleset).find((each) => FILE_KINDS[each.kind].query === wanted && `${each.index}` === index);
  if (file) return showFile(exchange, file);
  return pageWithMenu(
    exchange,
    'No such file',
    html`<p>The <a href="/show-status">status page</a> lists the files in force.</p>`,
  );
};

function listFiles({ files }: Ruleset): ListedFile[] {
  const counts = new Map<RuleFile['kind'], number>();
  return files.map((file, position) => {
    const index = counts.get(file.kind) ?? 0;
    counts.set(file.kind, index + 1);
    return { ...file, position, index };
  });
}

function overview(exchange: Exchange): Content {
  const { ruleset, state } = exchange.environment;
  const revision = ruleset.revision !== undefined && html`, revision <code>${ruleset.revision}</code>`;
  const features = Object.entries(FEATURES).map(
    ([name, present]) => html`<tr><td><code>${name}</code></td>\n<td> ${present ? 'Yes' : 'No'} </td></tr>\n`,
  );
  const content = html`<p>Privet ${VERSION} at <code>${exchange.client.listenAddress}</code>, toggled
${exchange.enabled ? 'on' : 'off'}. Its rules have the serial ${ruleset.serial}${revision}.</p>
${state.reloadError !== undefined && failedReload(state.reloadError)}
<h2>Blocking statistics</h2>
${statistics(state.statistics.total())}
<h2>Files</h2>
<table>
${listFiles(ruleset).map(fileRow)}</table>
<h2>Config</h2>
${configLines(ruleset.settings)}
<details><summary>Features</summary><table>
${features}</table></details>`;
  return pageWithMenu(exchange, 'Status', content);
}

function failedReload(error: string): Html {
  return html`<p class="note warning"><strong>The last reload failed,</strong> so the earlier rules are still in force.<br>
<code>${hideRulePasswords(error)}</code></p>`;
}

function statistics({ requests, blocked, reasons }: Counts): Html {
  if (requests === 0) return html`<p>No request has been counted yet.</p>`;
  const rows = reasons.map(
    ([reason, count]) =>
      html`<tr><td>${displayText(reason) || 'No reason given'}</td><td class="buttons place">${count}</td></tr>\n`,
  );
  const rate = ((100 * blocked) / requests).toFixed(2);
  return html`<p>${blocked} out of ${requests} requests have been blocked, a block rate of ${rate}%.</p>
${rows.length > 0 && html`<details><summary>Blocks by reason</summary><table>\n${rows}</table></details>`}`;
}

function fileRow({ name, kind, index }: ListedFile): Html {
  const { title, query } = FILE_KINDS[kind];
  const link = query !== undefined && html`<a href="/show-status?file=${query}&amp;index=${index}">View</a>`;
  return html`<tr><td class="place"><small>${title}</small></td>
<td>${name}</td><td class="buttons">${link}</td></tr>
`;
}

function configLines(settings: Settings): Html {
  if (settings.written.length === 0) return html`<p>Every setting has its default.</p>`;
  const lines = settings.written.map(({ name, value }) => {
    const help = `${manualUrl(settings)}config.html#${name.toUpperCase()}`;
    return html`<a href="${help}">${name}</a> ${displayText(hideCredentials(value))}<br>\n`;
  });
  return html`<div class="lines">\n${lines}</div>`;
}

/** A large file is slow to render, so its page is cached. */
const filePages = new WeakMap<Ruleset, Content[]>();

function showFile(exchange: Exchange, file: ListedFile): Content {
  const { ruleset } = exchange.environment;
  const pages = filePages.get(ruleset) ?? [];
  filePages.set(ruleset, pages);
  pages[file.position] ??= filePage(exchange, file);
  return pages[file.position];
}

function filePage(exchange: Exchange, { name, kind, position }: ListedFile): Content {
  const source = exchange.environment.ruleset.sourceOf(position);
  if (source === undefined) {
    return pageWithMenu(exchange, name, html`<p>The bundle was compiled without <code>--with-sources</code>.</p>`);
  }
  const lines = hideRulePasswords(source.slice(0, MAX_SHOWN_BYTES)).split(/\r\n?|\n/);
  const content = html`<h2>Contents of ${FILE_KINDS[kind].title} ${name}</h2>
<pre>${lines.map(displayText).join('\n')}
</pre>${source.length > MAX_SHOWN_BYTES && html`<p>The rest of the file is left out.</p>`}`;
  return pageWithMenu(exchange, 'Status', content);
}
