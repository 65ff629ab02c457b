import type { ForwardDirective } from '../../../grammar/config/ast.ts';
import { CONFIG_SYNTAX_CODES } from '../../../grammar/config/codes.ts';
import { diagnose } from '../../../grammar/source/diagnostic.ts';
import type { Word } from '../../../grammar/source/nodes.ts';
import { maskPasswords } from '../../../runtime/base/secrets.ts';
import type { ForwardRule } from '../../../runtime/engine/settings/settings.ts';
import { parseRoute } from '../../../runtime/message/route.ts';
import type { ConfigLine } from '../../load/config-line.ts';
import { compileUrlPattern } from '../url-pattern.ts';
import { CONFIG_CODES } from './codes.ts';

export function readForwardRule(line: ConfigLine<ForwardDirective>): ForwardRule | undefined {
  const { socksServer, parent } = line.node;
  const fields = socksServer ? [socksServer, parent] : [parent];
  const pattern = compileUrlPattern(line.source, line.node.pattern, line.diagnostics);
  const result = parseRoute(
    line.name,
    fields.map(({ text }) => text),
  );
  if ('fault' in result) {
    const at = { start: fields[0].start, end: parent.end };
    return line.report(CONFIG_SYNTAX_CODES.badForward, result.message, { at });
  }
  for (const field of fields) if (maskPasswords(field.text) !== field.text) warnOfPassword(line, field);
  return pattern && { pattern, route: result.route };
}

function warnOfPassword({ source, diagnostics }: ConfigLine, field: Word): void {
  const warning = diagnose(source, CONFIG_CODES.passwordInBundle, field, 'this password goes into the bundle', {
    hint: 'keep the bundle private, or use "privet run", which writes none',
  });
  // The warning itself may end up in a public build log.
  diagnostics.push({ ...warning, excerpt: maskPasswords(warning.excerpt) });
}
