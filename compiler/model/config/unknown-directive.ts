import { CONFIG_SYNTAX_CODES } from '../../../grammar/config/codes.ts';
import { quote } from '../../../grammar/source/diagnostic.ts';
import { DIRECTIVES } from '../../../runtime/engine/settings/directives.ts';
import type { ConfigLine } from '../../load/config-line.ts';
import { nearest } from '../nearest.ts';
import { CONFIG_CODES } from './codes.ts';

const OPENWRT_KEYWORDS = new Set(['config', 'option', 'list']);

export function reportUnknownDirective(line: ConfigLine): void {
  const at = line.node.name;
  if (OPENWRT_KEYWORDS.has(line.name)) {
    const hint =
      'use the file that OpenWrt generates, /var/etc/privoxy.conf, or write "confdir /x" for "option confdir /x"';
    line.report(CONFIG_CODES.openWrtFormat, "this line is in OpenWrt's format, so it is ignored", { at, hint });
    return;
  }
  const suggestion = nearest(line.name, Object.keys(DIRECTIVES));
  const details = { at, hint: suggestion && `did you mean "${suggestion}"?` };
  const message = `unknown directive ${quote(at.text)}`;
  // To ignore a mistyped line of these two kinds would leak traffic or let someone in.
  if (/^forward[-_]/.test(line.name)) line.report(CONFIG_SYNTAX_CODES.badForward, message, details);
  else if (/^(?:permit|deny)[-_]/.test(line.name)) line.report(CONFIG_SYNTAX_CODES.badAccess, message, details);
  else line.report(CONFIG_CODES.unknownDirective, `${message} is ignored`, details);
}
