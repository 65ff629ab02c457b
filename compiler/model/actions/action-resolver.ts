import type { ActionUse, AliasDefinition } from '../../../grammar/actions/ast.ts';
import {
  type Diagnostic,
  type DiagnosticExtras,
  type DiagnosticKind,
  diagnose,
  quote,
} from '../../../grammar/source/diagnostic.ts';
import type { Range, SourceText } from '../../../grammar/source/source-text.ts';
import { lowerAscii } from '../../../runtime/base/byte-string.ts';
import type { Changes } from '../../../runtime/engine/actions/changes.ts';
import {
  ACTION_NAMES,
  ACTIONS,
  type ActionDefinition,
  type ActionName,
} from '../../../runtime/engine/actions/table.ts';
import { MODEL_CODES as CODES } from '../codes.ts';
import { nearest } from '../nearest.ts';
import { builtInAction, isRetired } from './action-names.ts';
import { ChangesBuilder } from './changes-builder.ts';
import type { ParameterChecker } from './parameters.ts';

/** What Privoxy shows for a block without a reason. */
const NO_REASON = 'No reason specified.';
const MAX_ALIAS_EXPANSION = 2_000_000;
const MAX_SUGGESTIONS = 200;

/** Gives the action lists of one file their meaning. Aliases belong to their file, and count from their definition on. */
export class ActionResolver {
  private readonly source: SourceText;
  private readonly parameters: ParameterChecker;
  private readonly diagnostics: Diagnostic[];
  private readonly aliases = new Map<string, { changes: Changes; size: number }>();
  private expanded = 0;
  private suggestions = 0;

  constructor(source: SourceText, parameters: ParameterChecker, diagnostics: Diagnostic[]) {
    this.source = source;
    this.parameters = parameters;
    this.diagnostics = diagnostics;
  }

  define({ name, actions }: AliasDefinition): void {
    const changes = this.resolve(actions);
    const values = changes.map(([, change]) =>
      typeof change === 'object' ? change.add.length + change.remove.length : 0,
    );
    this.aliases.set(lowerAscii(name.text), { changes, size: values.reduce((sum, count) => sum + count, 0) });
  }

  resolve(uses: readonly ActionUse[]): Changes {
    const builder = new ChangesBuilder();
    for (const use of uses) {
      const action = builtInAction(use.name.text);
      if (action) this.applyAction(builder, action, use);
      else this.applyAlias(builder, use);
    }
    return builder.build();
  }

  private applyAction(builder: ChangesBuilder, action: ActionName, use: ActionUse): void {
    const { kind, parameter: rule }: ActionDefinition = ACTIONS[action];
    const { name, parameter } = use;
    if (kind === 'boolean' && parameter) {
      this.report(CODES.badParameter, use, `${action} takes no parameter`);
    } else if (name.text[0] === '-') {
      builder.disable(action, parameter?.text);
    } else if (kind === 'boolean') {
      builder.enable(action, true);
    } else if (parameter?.text) {
      this.parameters.check(this.source, action, parameter);
      builder.enable(action, parameter.text);
    } else if (action === 'block') {
      this.report(CODES.blockWithoutReason, use, 'this block gives no reason', { hint: 'write "+block{Why.}"' });
      builder.enable(action, NO_REASON);
    } else {
      this.report(CODES.badParameter, use, `${action} needs a parameter in braces: ${rule?.expected}`);
    }
  }

  private applyAlias(builder: ChangesBuilder, { name }: ActionUse): void {
    const alias = this.aliases.get(lowerAscii(name.text));
    if (alias === undefined) {
      if (isRetired(name.text))
        this.report(CODES.retiredAction, name, `${quote(name.text)} is retired, and is ignored`);
      else this.report(CODES.unknownAction, name, `unknown action ${quote(name.text)}`, this.suggest(name.text));
    } else if (this.expanded <= MAX_ALIAS_EXPANSION) {
      builder.include(alias.changes);
      this.expanded += alias.size;
      if (this.expanded <= MAX_ALIAS_EXPANSION) return;
      this.report(CODES.aliasExpansion, name, `this file's aliases expand to more than ${MAX_ALIAS_EXPANSION} actions`);
    }
  }

  private suggest(written: string): DiagnosticExtras {
    if (this.suggestions++ >= MAX_SUGGESTIONS) return {};
    const sign = /^[+-]/.exec(written)?.[0];
    const bare = sign ? written.slice(1) : written;
    if (sign && this.aliases.has(lowerAscii(bare))) return { hint: `the alias ${quote(bare)} has no sign` };
    if (!sign && builtInAction(`+${bare}`)) return { hint: 'an action needs its sign: "+" for on, "-" for off' };
    if (bare.includes('+')) return { hint: 'put a blank between two actions' };
    const near = nearest(written, [...this.aliases.keys(), ...ACTION_NAMES.map((name) => (sign ?? '+') + name)]);
    return near ? { hint: `did you mean ${quote(near)}?` } : {};
  }

  private report(kind: DiagnosticKind, range: Range, message: string, extras?: DiagnosticExtras): void {
    this.diagnostics.push(diagnose(this.source, kind, range, message, extras));
  }
}
