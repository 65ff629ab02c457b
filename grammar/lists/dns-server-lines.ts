// Lists that are written as configuration for a DNS server.
import { quote } from '../source/diagnostic.ts';
import type { Fragment } from '../source/logical-lines.ts';
import type { HostRule, ListLine } from './ast.ts';
import { isSink } from './host-names.ts';
import { badLineBecause, hostRule, ignored, type ParseLine, type ReportFault, unsupported } from './line-nodes.ts';

/** `address=/a.example/b.example/0.0.0.0`. SmartDNS writes a blank for the `=`. */
export const parseDnsmasqLine: ParseLine = (line, report) => {
  const found = /^(address|server|local)(?:\s*=\s*|\s+)"?\/(.*)\/([^/"]*)"?$/.exec(line.text);
  if (!found) {
    if (/^[a-z][a-z\d-]*(?:=|$)/.test(line.text)) return unsupported(line, 'other dnsmasq option');
    return badLineBecause('expected a dnsmasq option, such as address=/ads.example/', line, report);
  }
  const [, option, domains, answer] = found;
  const names = domains.split('/');
  if (names.includes('#') || names.includes('')) return unsupported(line, 'dnsmasq rule for all names');
  const scope = names.every((name) => name.startsWith('*.')) ? 'subdomains' : 'domain';
  const bare = names.map((name) => name.replace(/^\*?\./, ''));
  return hostRule(line, dnsmasqEffect(option, answer), scope, bare, report);
};

function dnsmasqEffect(option: string, answer: string): HostRule['effect'] {
  if (answer === '' || answer === '0.0.0.0' || answer === '::') return 'block';
  if (option !== 'address') return answer === '#' ? 'allow' : 'route';
  if (answer === '-') return 'allow';
  return answer === '#' || isSink(answer) ? 'block' : 'route';
}

const ZONE_EFFECTS: readonly (readonly [RegExp, HostRule['effect']])[] = [
  [/^(?:always_(?:null|nxdomain|nodata|refuse|deny)|refuse|deny|inform_deny)$/, 'block'],
  [/^(?:static|redirect|inform_redirect)$/, 'local'],
  [/^(?:(?:always_|type)?transparent|inform|nodefault)$/, 'allow'],
];

/** `local-zone: "ads.example." always_null`, or `local-data: "ads.example. A 0.0.0.0"`. */
export const parseUnboundLine: ParseLine = (line, report) => {
  const text = line.text.replace(/^server:\s*/, '');
  if (text === '') return ignored(line);
  const data = /^local-data:\s*(["'])(.*)\1$/.exec(text);
  if (data) return recordRule(line, data[2].trim().split(/\s+/), report);
  const zone = /^local-zone:\s*(["']?)([^\s"']+)\1\s+"?(\w+)"?$/.exec(text);
  if (!zone) {
    if (/^(?!local-(?:zone|data):)[a-z][a-z\d-]*:/.test(text)) return unsupported(line, 'other Unbound option');
    return badLineBecause('expected local-zone: "NAME" TYPE, or local-data: "RECORD"', line, report);
  }
  const effect = ZONE_EFFECTS.find(([types]) => types.test(zone[3]))?.[1];
  return effect ? hostRule(line, effect, 'domain', [zone[2]], report) : unsupported(line, 'other Unbound zone type');
};

const RPZ_EFFECTS = new Map<string, HostRule['effect']>([
  ['.', 'block'],
  ['*.', 'block'],
  ['rpz-drop.', 'block'],
  ['rpz-passthru.', 'allow'],
]);

/** `fields` are a DNS record: the owner, perhaps a time to live and a class, the type and the data. */
function recordRule(line: Fragment, [owner, ...fields]: readonly string[], report: ReportFault): ListLine | undefined {
  const [type, data] = fields
    .map((field) => field.toLowerCase())
    .filter((field, at) => at > 1 || !/^(?:\d+[smhdw]?|in)$/.test(field));
  if (data === undefined) return badLineBecause(`expected a type and data after ${quote(owner)}`, line, report);
  if (type === 'soa' || type === 'ns') return ignored(line);
  if (!/^(?:a|aaaa|cname)$/.test(type)) return unsupported(line, 'other DNS record');
  const answer = type === 'cname' ? RPZ_EFFECTS.get(data) : isSink(data) ? 'block' : undefined;
  const exception = answer === 'allow';
  if (/\.rpz-(?:client-|ns)?ip$/i.test(owner)) return unsupported(line, 'address range', exception);
  if (/\.rpz-nsdname$/i.test(owner)) return unsupported(line, 'name server rule', exception);
  const isWildcard = owner.startsWith('*.');
  return hostRule(
    line,
    answer ?? 'route',
    isWildcard ? 'subdomains' : 'exact',
    [owner.slice(isWildcard ? 2 : 0)],
    report,
  );
}

/** Reads the lines of one response policy zone, in order. */
export class RpzParser {
  /** With a dot at each end. */
  private zone: string | undefined;
  private origin: string | undefined;
  /** The last line began a record that the next continues. */
  inParentheses = false;

  parse(line: Fragment, report: ReportFault): ListLine | undefined {
    const { text } = line;
    const continues = this.inParentheses;
    this.inParentheses = (continues || /\sSOA\s.*\(/i.test(` ${text}`)) && !text.includes(')');
    if (continues) return ignored(line);

    const [first, ...fields] = text.split(/\s+/);
    const owner = first.toLowerCase();
    if (owner === '$origin' && fields.length > 0) {
      this.origin = fields[0] === '.' ? undefined : `.${fields[0].toLowerCase().replace(/\.?$/, '.')}`;
      this.zone ??= this.origin;
      return ignored(line);
    }
    if (/(?:^|\s)SOA\s/i.test(text) && /^[\w.-]+\.[\w.-]*$/.test(owner)) this.zone ??= `.${owner.replace(/\.?$/, '.')}`;
    if (owner === '$ttl' || owner === '@' || /^(?:(?:\d+|IN)\s+)*(?:SOA|NS)\s+\S+\.(?:\s|$)/i.test(text))
      return ignored(line);
    if (owner.startsWith('$')) return unsupported(line, 'other zone directive');
    return recordRule(line, [this.relativeName(owner), ...fields], report);
  }

  /** An owner's name is the blocked name followed by the zone's own. */
  private relativeName(owner: string): string {
    const whole = owner.endsWith('.') ? owner : `${owner}${this.origin ?? '.'}`;
    return whole.slice(0, this.zone && whole.endsWith(this.zone) ? -this.zone.length : -1);
  }
}
