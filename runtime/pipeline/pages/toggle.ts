import { isEnabled } from '../exchange/toggle.ts';
import { html } from '../responses/html.ts';
import { noticePage } from '../responses/layout.ts';
import { forbidden, type Page, pageWithMenu } from './page.ts';

export const toggle: Page = ({ exchange, parameters, trusted }) => {
  const { environment, client } = exchange;
  if (!environment.ruleset.settings['enable-remote-toggle']) {
    const why = html`<p>The config does not have <code>enable-remote-toggle 1</code>.</p>`;
    return forbidden(exchange, 'Toggling is not allowed', why);
  }

  const requested = requestedState(parameters.get('set'), isEnabled(environment));
  if (requested !== undefined && trusted) {
    environment.state.change({ kind: 'toggle', enabled: requested });
    environment.log.info?.(`Now toggled ${requested ? 'ON' : 'OFF'}, at the request of ${client.address}.`);
  }

  const enabled = isEnabled(environment);
  const mini = parameters.get('mini')?.[0]?.toLowerCase() === 'y';
  const title = enabled ? 'The rules are on' : 'The rules are off';
  const content = html`${requested !== undefined && !trusted && html`<p>Nothing was changed: the link was on another site.</p>`}
<p>While they are off nothing is blocked, filtered or hidden, for any user of this proxy.</p>
<form action="/toggle">${mini && html`<input type="hidden" name="mini" value="y">`}
<button name="set" value="${enabled ? 'disable' : 'enable'}">Switch them ${enabled ? 'off' : 'on'}</button></form>`;
  const page = pageWithMenu(exchange, title, content);
  // The small form, for a pop-up window, has no menu.
  return mini ? { ...page, body: noticePage(title, content) } : page;
};

/** Only the first letter of `enable`, `disable` or `toggle` counts. */
function requestedState(command: string | undefined, enabled: boolean): boolean | undefined {
  const letter = command?.[0]?.toLowerCase();
  if (letter === 't') return !enabled;
  return letter === 'e' || letter === 'd' ? letter === 'e' : undefined;
}
