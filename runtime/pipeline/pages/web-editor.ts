import { formatEndpoint, isEveryInterface, splitHostAndPort } from '../../base/endpoint.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { html } from '../responses/html.ts';
import { type Content, redirectTo } from '../responses/local-response.ts';
import { forbidden } from './page.ts';

/** The names of the pages of Privoxy's web editor. */
export const EDITOR_PAGE = /^(?:edit-actions(?:-[a-z-]+)?|ea(?:[aurls]|fu|s[ars]))$/;

/** Where this client finds the console's editor, if the config lets it know. The link never holds the token. */
export function editorUrl({ environment: { ruleset, state }, client }: Exchange): string | undefined {
  if (!ruleset.settings['enable-edit-actions'] || state.consoleAddress === undefined) return undefined;
  const { host, port } = state.consoleAddress;
  const reached = isEveryInterface(host) ? splitHostAndPort(client.listenAddress)?.host : undefined;
  return `http://${formatEndpoint({ host: reached ?? host, port })}/#editor`;
}

/** Privoxy's `f` is the number of an actions file. */
export function webEditor(exchange: Exchange, parameters: ReadonlyMap<string, string>): Content {
  const { files, settings } = exchange.environment.ruleset;
  const url = editorUrl(exchange);
  if (url !== undefined) {
    const file = files.filter(({ kind }) => kind === 'actions')[Number.parseInt(parameters.get('f') ?? '', 10)];
    return redirectTo(file ? `${url}?file=${encodeURIComponent(file.name)}` : url);
  }
  const why = settings['enable-edit-actions']
    ? html`<p>The editor is part of the console, which this proxy does not serve. <code>privet run</code> serves it at the
config's <code>console-address</code>, or where <code>--admin</code> says.</p>`
    : html`<p>The config does not have <code>enable-edit-actions 1</code>. You can change the files with any editor:
<code>privet run</code> takes each change as it is saved.</p>`;
  return forbidden(exchange, 'There is no web editor', why);
}
