import type { UrlPattern } from '../../../../grammar/patterns/ast.ts';
import type { ActionsSection } from '../../../model/model.ts';
import { testsPath } from '../rule.ts';

export interface PlacedPattern {
  readonly section: ActionsSection;
  readonly pattern: UrlPattern;
}

/** Only this many sections with the same pattern are considered, which keeps the search linear. */
const MAX_SECTIONS_PER_PATTERN = 16;
const ANY = '';

/** Finds the patterns that match every URL that a given one matches. It may miss some, but is never wrong. */
export class CoveringRules {
  /** By host, then by ports and path. */
  private readonly patterns = new Map<string, Map<string, PlacedPattern[]>>();

  add(placed: PlacedPattern): void {
    const host = hostKey(placed.pattern);
    const rest = portsKey(placed.pattern) + pathKey(placed.pattern);
    const byRest = this.patterns.get(host) ?? new Map<string, PlacedPattern[]>();
    const same = byRest.get(rest) ?? [];
    if (same.length === MAX_SECTIONS_PER_PATTERN || same.at(-1)?.section === placed.section) return;
    this.patterns.set(host, byRest.set(rest, [...same, placed]));
  }

  covering(pattern: UrlPattern): PlacedPattern[] {
    const hosts = widerHosts(pattern).filter((host) => this.patterns.has(host));
    if (hosts.length === 0) return [];
    const [ports, path] = [portsKey(pattern), pathKey(pattern)];
    const rests = ports === ANY && path === ANY ? [ANY] : [ANY, ports, path, ports + path];
    return hosts.flatMap((host) => rests.flatMap((rest) => this.patterns.get(host)?.get(rest) ?? []));
  }
}

function hostKey({ host }: UrlPattern): string {
  if (host?.kind === 'HostRegex') return `/${host.text}`;
  if (!host?.name) return ANY;
  return `${host.openStart ? '.' : ''}${host.name}${host.openEnd ? '.' : ''}`;
}

const portsKey = ({ ports }: UrlPattern): string => (ports ? `:${ports.text}` : ANY);
const pathKey = ({ path }: UrlPattern): string => (testsPath(path) ? path.text : ANY);

/** Any host, the same one, and each run of its last labels with a leading dot. */
function widerHosts(pattern: UrlPattern): string[] {
  const own = hostKey(pattern);
  const hosts = [ANY, own];
  if (pattern.host?.kind === 'HostGlob' && own !== ANY) {
    const dotted = own.startsWith('.') ? own : `.${own}`;
    for (let dot = 0; dot >= 0 && dot < dotted.length - 1; dot = dotted.indexOf('.', dot + 1)) {
      hosts.push(dotted.slice(dot));
    }
  }
  return hosts;
}
