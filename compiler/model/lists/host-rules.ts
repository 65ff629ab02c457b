import type { HostRule, ListFile } from '../../../grammar/lists/ast.ts';
import type { ListRule } from '../model.ts';
import type { Conditions } from './draft.ts';

/** Compiles the `HostRule` lines of one file, some of which depend on the others. */
export class HostRules {
  private readonly routed = new Set<string>();
  private readonly exactlyBlocked = new Set<string>();
  /** For each allowed name, the blocked names below it. */
  private readonly blockedBelow = new Map<string, string[]>();

  constructor({ lines, format }: ListFile) {
    const nodes = lines.filter((line) => line.kind === 'HostRule');
    const hasWildcards = nodes.some(({ scope }) => scope === 'subdomains');
    for (const { effect, scope, names } of nodes) {
      for (const name of names) {
        if (effect === 'route') this.routed.add(name);
        else if (effect === 'allow' && format !== 'rule-set') this.blockedBelow.set(name, []);
        else if (effect === 'block' && scope === 'exact' && hasWildcards) this.exactlyBlocked.add(name);
      }
    }
    if (this.blockedBelow.size === 0) return;
    for (const name of nodes.flatMap((node) => (this.blocks(node) ? node.names : []))) {
      for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
        this.blockedBelow.get(name.slice(dot + 1))?.push(name);
      }
    }
  }

  blocks({ effect, names }: HostRule): boolean {
    return effect === 'block' || (effect === 'local' && !this.routed.has(names[0]));
  }

  compile(node: HostRule, name: string, exception: boolean): ListRule {
    const conditions: Conditions = exception ? { exception } : {};
    // A DNS server follows its most specific rule, whereas an exception would lift every block.
    const notHosts = node.effect === 'allow' && node.scope !== 'exact' ? this.blockedBelow.get(name) : undefined;
    if (notHosts?.length) conditions.notHosts = notHosts;
    // Zone files list `a.example` and `*.a.example` in pairs, and a rule for both is far smaller.
    if (node.scope === 'subdomains' && (exception || !this.exactlyBlocked.has(name))) {
      conditions.subject = 'host';
      conditions.glob = `.${name}|`;
    }
    const isPlain = !exception && conditions.glob === undefined;
    return {
      kind: 'list',
      node,
      domain: name,
      subdomains: node.scope !== 'exact',
      conditions: isPlain ? undefined : conditions,
    };
  }
}
