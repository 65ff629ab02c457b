import { isKeyword } from '../exchange/keyword.ts';
import { type Content, redirectTo } from './local-response.ts';

const fromBase64 = (text: string): string => Buffer.from(text, 'base64').toString('latin1');

export const PNG_TYPE = 'image/png';

/** Four by four pixels of grey diagonal stripes. */
export const PATTERN_PNG = fromBase64(
  'iVBORw0KGgoAAAANSUhEUgAAAAQAAAAECAAAAACMmsGiAAAAGklEQVR42gXBgQAAAADDoPmTnSSOV0NYTMYBiyQN6bDi8VIAAAAASUVORK5CYII=',
);

/** One transparent pixel. */
export const BLANK_PNG = fromBase64(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAQAAAC1HAwCAAAAC0lEQVR42mNgYAAAAAMAASsJTYQAAAAASUVORK5CYII=',
);

/** What the parameter of set-image-blocker stands for: one of our images, or a redirect to the user's. */
export function imageFor(blocker: string, status: number, reason: string): Content {
  if (isKeyword(blocker, 'pattern')) return { status, reason, type: PNG_TYPE, body: PATTERN_PNG };
  return isKeyword(blocker, 'blank') ? { status, reason, type: PNG_TYPE, body: BLANK_PNG } : redirectTo(blocker);
}
