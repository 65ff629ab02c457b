import fs from 'node:fs';
import path from 'node:path';
import type { Settings } from '../../engine/settings/settings.ts';
import { HTTP_SCHEME } from '../../message/target.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { type Content, redirectTo } from '../responses/local-response.ts';
import { notFound } from './page.ts';

export const MANUAL_PATH = '/user-manual';
const ONLINE_MANUAL = 'https://www.privoxy.org/user-manual/';
/** No folder, no dot file and nothing encoded. */
const PLAIN_NAME = /^\w[\w.-]*$/;
/** Each request reads its own copy. */
const MAX_FILE_BYTES = 1024 * 1024;

/** A bundle names the folder, and may have been downloaded. So only the kinds of file that make up a manual are served. */
const TYPES = new Map([
  ['.html', 'text/html'],
  ['.css', 'text/css'],
  ['.jpg', 'image/jpeg'],
  ['.jpeg', 'image/jpeg'],
  ['.png', 'image/png'],
  ['.gif', 'image/gif'],
]);

/** Where links to the manual point. It ends in a slash. */
export function manualUrl(settings: Settings): string {
  const manual = settings['user-manual'] ?? ONLINE_MANUAL;
  return HTTP_SCHEME.test(manual) ? manual.replace(/\/?$/, '/') : `${MANUAL_PATH}/`;
}

export function userManual(exchange: Exchange, location: string): Content {
  const folder = exchange.environment.ruleset.settings['user-manual'];
  if (folder === undefined || HTTP_SCHEME.test(folder)) return notFound(exchange);
  if (location === MANUAL_PATH) return redirectTo(`${exchange.target.scheme}://config.privoxy.org${MANUAL_PATH}/`);

  const name = location.slice(MANUAL_PATH.length + 1) || 'index.html';
  const type = TYPES.get(path.extname(name));
  const body = type && PLAIN_NAME.test(name) ? readWithin(folder, name) : undefined;
  return body === undefined ? notFound(exchange) : { status: 200, reason: 'OK', type, body };
}

/** A symbolic link may leave the folder only from a stylesheet to a stylesheet, as the one in Debian's manual does. */
function readWithin(folder: string, name: string): string | undefined {
  try {
    const file = fs.realpathSync(path.join(folder, name));
    const isStylesheet = name.endsWith('.css') && file.endsWith('.css');
    if (!isStylesheet && path.dirname(file) !== fs.realpathSync(folder)) return undefined;
    const stats = fs.statSync(file);
    return stats.isFile() && stats.size <= MAX_FILE_BYTES ? fs.readFileSync(file, 'latin1') : undefined;
  } catch {
    return undefined;
  }
}
