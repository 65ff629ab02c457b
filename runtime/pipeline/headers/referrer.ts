import { headerValue } from '../../message/head.ts';
import { isKeyword } from '../exchange/keyword.ts';
import { blockOrReplace, type HeaderEdit, remove } from './edit.ts';

const END_OF_HOST = /(?::\d*)?(?:[/?#]|$)/y;

const forge: HeaderEdit = (_, { exchange }) => `Referer: http://${exchange.matched.authority}/`;

export function hideReferrer(parameter: string): HeaderEdit {
  if (isKeyword(parameter, 'conditional-block')) return whenHostChanges(remove);
  if (isKeyword(parameter, 'conditional-forge')) return whenHostChanges(forge);
  return isKeyword(parameter, 'forge') ? forge : blockOrReplace('Referer', parameter);
}

function whenHostChanges(edit: HeaderEdit): HeaderEdit {
  return (line, pass) => (isOn(pass.exchange.matched.authority, headerValue(line)) ? line : edit(line, pass));
}

function isOn(authority: string, url: string): boolean {
  const from = url.startsWith('http://') ? 7 : url.startsWith('https://') ? 8 : -1;
  if (from < 0 || !url.startsWith(authority, from)) return false;
  END_OF_HOST.lastIndex = from + authority.length;
  return END_OF_HOST.test(url);
}
