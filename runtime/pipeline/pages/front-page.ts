import { VERSION } from '../../base/version.ts';
import { type Html, html } from '../responses/html.ts';
import { certificateSection } from './certificate.ts';
import { type Page, pageWithMenu } from './page.ts';
import { lookUpForm } from './show-url-info.ts';
import { manualUrl } from './user-manual.ts';
import { editorUrl } from './web-editor.ts';

const entry = (url: string, name: string, help: string): Html => html`<dt><a href="${url}">${name}</a><dd>${help}\n`;

export const frontPage: Page = ({ exchange }) => {
  const { settings } = exchange.environment.ruleset;
  const state = exchange.enabled ? 'its rules apply to them' : 'it is toggled off, so no rule applies';
  const certificate = exchange.environment.caCertificate?.();
  const editor = editorUrl(exchange);
  const entries = [
    entry('/show-status', 'Status', 'The rule files and settings in force.'),
    entry('/show-request', 'Your request', 'The headers that your browser sends, and what the rules make of them.'),
    settings.clientTags.length > 0 && entry('/client-tags', 'Your tags', 'Switch groups of rules for yourself alone.'),
    settings['enable-remote-toggle'] && entry('/toggle', 'Toggle', 'Switch all rules off or on, for everyone.'),
    editor !== undefined && entry(editor, 'Console', 'Edit the rules and see what is blocked. It asks for a token.'),
    entry('/wpad.dat', 'Proxy auto-configuration', 'A PAC file that points a browser at this proxy.'),
    entry(manualUrl(settings), 'Manual', 'The rule language, action by action.'),
  ];
  const content = html`<p>Your requests go through Privet ${VERSION}, and ${state}.</p>
${lookUpForm('')}
${certificate !== undefined && html`${certificateSection(certificate)}<h2>Pages</h2>`}
<dl>${entries}</dl>`;
  return pageWithMenu(exchange, exchange.enabled ? 'Privet is working' : 'Privet is toggled off', content);
};
