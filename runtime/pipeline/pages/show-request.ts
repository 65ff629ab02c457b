import { displayText } from '../../base/byte-string.ts';
import { hideCredentials } from '../../base/secrets.ts';
import type { RequestHead } from '../../message/head.ts';
import { formatRequestLine } from '../../message/start-line.ts';
import { type Html, html } from '../responses/html.ts';
import { type Page, pageWithMenu } from './page.ts';

// privoxy-regression-test reads the lines between "Processed Request" and "</pre>".
export const showRequest: Page = ({ exchange }) => {
  const tags = exchange.tags.map((tag) => html`<li><code>${shown(tag)}</code>`);
  const content = html`<p>What the rules for this page's own address make of your browser's headers. Other sites may have other rules.</p>
<h2>Original Request</h2>
${headLines(exchange.received)}
<h2>Processed Request</h2>
${headLines(exchange.request)}
${tags.length > 0 && html`<h2>Tags</h2><ul>${tags}</ul>`}`;
  return pageWithMenu(exchange, 'Your request', content);
};

const shown = (line: string): string => displayText(hideCredentials(line));

function headLines(head: RequestHead): Html {
  return html`<pre>${[formatRequestLine(head), ...head.headers].map((line) => `${shown(line)}\n`)}</pre>`;
}
