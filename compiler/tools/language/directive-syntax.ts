import type { DirectiveDefinition } from '../../../runtime/engine/settings/directives.ts';

const ARGUMENTS = { switch: '0|1', number: 'NUMBER', text: 'TEXT', path: 'PATH' };

/** How a directive's argument is written. */
export function argumentOf(definition: DirectiveDefinition): string {
  if (definition.kind === 'compiled') return definition.syntax;
  return ARGUMENTS[definition.kind === 'ignored' ? definition.argument : definition.kind];
}
