import type { Edit } from './edit.ts';

/** Unless the config says otherwise, no server may ask for a proxy's password, or be sent one. */
export const proxyAuthentication: Edit = (line, { exchange }) =>
  exchange.environment.ruleset.settings['enable-proxy-authentication-forwarding'] ? line : undefined;
