import type {
  HostRule,
  HostsEntry,
  ListedName,
  ListLine,
  NetworkRule,
  UnsupportedRule,
} from '../../../grammar/lists/ast.ts';
import { isSink } from '../../../grammar/lists/host-names.ts';
import type { PlainNames } from '../../../grammar/lists/plain-names.ts';
import { type Diagnostic, type DiagnosticKind, diagnose, quote } from '../../../grammar/source/diagnostic.ts';
import type { Range } from '../../../grammar/source/source-text.ts';
import type { ListConditions } from '../../../runtime/engine/lists/conditions.ts';
import type { FileOfKind } from '../../load/load-project.ts';
import type { ListRule, ListRules } from '../model.ts';
import { LIST_CODES } from './codes.ts';
import type { Skipped } from './draft.ts';
import { HostRules } from './host-rules.ts';
import { audienceOf, claimToAllow } from './list-purpose.ts';
import { CompactListRules } from './list-rules.ts';
import type { Audience } from './network-pattern.ts';
import { type CompiledRule, compileNetworkRule, compilePatternRule } from './network-rule.ts';

/** Every hosts file starts with some of these, for the machine's own sake. */
const LOCAL_NAME =
  /^(?:localhost[46]?(?:\.localdomain[46]?)?|local|broadcasthost|ip6-[a-z]+|0\.0\.0\.0|127\.0\.0\.1)$|\.localhost$/;

const EXCEPTION: ListConditions = { exception: true };

/** Turns the lines of one list into rules. Each line that it does not carry out is counted, or gets a warning. */
export class ListResolver {
  readonly rules: ListRules;
  /** The rules with `$badfilter`, which only cancel others. */
  readonly badfilters: ListRule[] = [];
  readonly skipped = new Map<string, number>();
  private readonly items: (ListRule | number)[] = [];
  private readonly file: FileOfKind<'list'>;
  private readonly diagnostics: Diagnostic[];
  private readonly allows: boolean;
  private readonly audience: Audience;
  private readonly firstUnsupported = new Map<string, UnsupportedRule>();
  private hostRules: HostRules | undefined;

  constructor(file: FileOfKind<'list'>, diagnostics: Diagnostic[]) {
    this.file = file;
    this.rules = new CompactListRules(this.items, file.plainNames);
    this.diagnostics = diagnostics;
    this.allows = file.allows === true;
    this.audience = audienceOf(file);
  }

  resolve(): this {
    const { ast, plainNames } = this.file;
    let next = 0;
    const addNamesBefore = (offset: number): void => {
      while (plainNames && next < plainNames.length && plainNames.startAt(next) < offset)
        this.addPlainName(plainNames, next++);
    };
    for (const line of ast.lines) {
      addNamesBefore(line.start);
      this.resolveLine(line);
    }
    addNamesBefore(ast.end);
    for (const [feature, line] of this.firstUnsupported) {
      const others = (this.skipped.get(feature) ?? 1) - 1;
      const which = others === 0 ? 'this line is' : `this line and ${others} more are`;
      this.warn(LIST_CODES.unsupportedListRule, line, `${which} skipped: Privet carries out no ${feature}`);
    }
    if (!this.allows) this.checkPurpose();
    return this;
  }

  private resolveLine(line: ListLine): void {
    switch (line.kind) {
      case 'ListedName':
        this.addName(line, true);
        break;
      case 'HostsEntry':
        this.addHostsEntry(line);
        break;
      case 'NetworkRule':
        this.addNetworkRule(line);
        break;
      case 'PatternRule':
        this.addCompiled(line, compilePatternRule(line, line.exception || this.allows));
        break;
      case 'HostRule':
        this.addHostRule(line);
        break;
      case 'UnsupportedRule':
        if (!this.firstUnsupported.has(line.feature)) this.firstUnsupported.set(line.feature, line);
        this.count(line.feature);
    }
  }

  private addPlainName(names: PlainNames, index: number): void {
    if (!this.allows && names.isAdblockRule(index)) {
      this.items.push(index);
      return;
    }
    const node = names.nodeAt(index);
    if (node.kind === 'NetworkRule') this.addNetworkRule(node);
    else if (this.allows) this.addName(node, !names.isHostsEntry(index));
    else if (!LOCAL_NAME.test(node.name)) this.items.push(index);
  }

  private addName(node: ListedName, subdomains: boolean): void {
    if (LOCAL_NAME.test(node.name)) return;
    this.add({ kind: 'list', node, domain: node.name, subdomains, conditions: this.allows ? EXCEPTION : undefined });
  }

  private addNetworkRule(node: NetworkRule): void {
    this.addCompiled(node, compileNetworkRule(node, node.exception || this.allows, this.audience));
  }

  private addHostsEntry(entry: HostsEntry): void {
    if (this.allows || isSink(entry.address)) {
      for (const name of entry.names) this.addName(name, false);
    } else if (!entry.names.every(({ name }) => LOCAL_NAME.test(name))) {
      const range = { start: entry.start, end: entry.start + entry.address.length };
      const message = `${entry.address} is a real address, so this line blocks nothing`;
      this.warn(LIST_CODES.notASink, range, message, 'write 0.0.0.0 to block the names');
    }
  }

  private addHostRule(node: HostRule): void {
    this.hostRules ??= new HostRules(this.file.ast);
    const exception = this.allows || node.effect === 'allow';
    const names = node.names.filter((name) => !LOCAL_NAME.test(name));
    if (exception || this.hostRules.blocks(node)) {
      for (const name of names) this.add(this.hostRules.compile(node, name, exception));
    } else if (names.length > 0) {
      this.warn(LIST_CODES.notASink, node, `${names[0]} is sent to a real server, so this line blocks nothing`);
    }
  }

  private addCompiled(node: Range & Pick<NetworkRule, 'text' | 'exception'>, compiled: CompiledRule | Skipped): void {
    if ('skipped' in compiled) {
      this.skip(node, compiled);
      return;
    }
    for (const rule of compiled.rules) {
      if (compiled.badfilter) this.badfilters.push(rule);
      else if (rule.domain !== node.text || !LOCAL_NAME.test(node.text)) this.add(rule);
    }
    const name = compiled.rules[0]?.domain;
    if (compiled.doubtful && !compiled.badfilter && name !== undefined && !LOCAL_NAME.test(name)) {
      const message = `${quote(name)} is read as a host name, as in uBlock Origin, and not as part of a URL`;
      this.warn(
        LIST_CODES.readAsHostName,
        node,
        message,
        `write *${name}* for any URL with this text, or ||${name}^ for the host`,
      );
    }
  }

  /** Release 0.1 knows no allowlists. To it `important` says nearly the same. */
  private add(rule: ListRule): void {
    this.items.push(this.allows ? { ...rule, conditions: { ...rule.conditions, important: true } } : rule);
  }

  private skip(node: Range & { readonly exception: boolean }, { skipped, inert, mistake }: Skipped): void {
    this.count(skipped);
    if (mistake !== undefined) {
      this.warn(LIST_CODES.neverMatches, node, `this rule is left out: ${mistake}`);
    } else if ((node.exception || this.allows) && !inert) {
      this.warn(
        LIST_CODES.skippedException,
        node,
        `this exception is skipped (${skipped}), so more is blocked than its author meant`,
      );
    }
  }

  private count(heading: string): void {
    this.skipped.set(heading, (this.skipped.get(heading) ?? 0) + 1);
  }

  /** A list of `@@` rules allows wherever it stands. */
  private checkPurpose(): void {
    const claim = claimToAllow(this.file);
    const blocks = claim ? [...this.rules].filter(({ conditions }) => !conditions?.exception) : [];
    if (blocks.length * 2 <= this.rules.length) return;
    const message = `the list's ${claim} says that it allows, but it is given as a block list, and blocks what it names`;
    this.warn(LIST_CODES.allowlistAsBlocklist, blocks[0].node, message, 'name it with "allowlist" in a config');
  }

  private warn(kind: DiagnosticKind, range: Range, message: string, hint?: string): void {
    this.diagnostics.push(diagnose(this.file.source, kind, range, message, hint === undefined ? {} : { hint }));
  }
}
