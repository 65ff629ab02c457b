import type { Match } from '../../message/match.ts';
import { decode, type SchemaValidator, words } from '../format/decode.ts';
import { aligned, type RuleFile } from '../format/format.ts';
import { nameKey } from '../format/keys.ts';
import { domainsOf, MAX_HOST_LENGTH } from '../lists/domain-set.ts';
import type { PublicSuffixes } from '../lists/public-suffixes.ts';
import { createTester } from '../regex/tester.ts';
import {
  ALL_SCRIPTLETS,
  type Bucket,
  type Entry,
  FRAMES_OF,
  GENERIC,
  type IndexHeader,
  PARTS,
  type RuleBody,
} from './program.ts';
import { RecordTable, SECTION_NAME } from './record-table.ts';

/** A document for which rules are chosen. Hosts are in lower case. */
export interface Frame {
  readonly host: string;
  /** The host of the page that embeds it. */
  readonly parentHost?: string;
  /** False under `generichide` and `specifichide` respectively. */
  readonly generic: boolean;
  readonly specific: boolean;
}

/** One host of a page rule. Its pattern is in normal form, and names only that host. */
export interface PageRuleMatch extends Match {
  readonly kind: RuleBody[0];
  readonly exception: boolean;
}

interface PageRuleValidators {
  readonly isPageHeader: SchemaValidator<IndexHeader>;
  readonly isPageBucket: SchemaValidator<Bucket>;
  readonly isPageBody: SchemaValidator<RuleBody>;
}

type HostEntries = readonly [key: string, entries: readonly Entry[]];

const isCosmetic = ([kind]: RuleBody): boolean => kind === 'hide' || kind === 'style' || kind === 'procedural';

/** A bundle's page rules. It decodes a rule only when a page needs it. */
export class PageRuleIndex {
  readonly blocksFrames: boolean;
  private readonly bodies: RecordTable<RuleBody>;
  private readonly hosts: RecordTable<Bucket>;
  private readonly names: RecordTable<Bucket>;
  private readonly regexes: readonly (readonly [key: string, test: (host: string) => boolean])[];
  private readonly files: readonly RuleFile[];
  private readonly suffixes: PublicSuffixes;
  private generic: { readonly rules: Map<number, RuleBody>; readonly exceptions: Set<number> } | undefined;

  constructor(section: Uint8Array, files: readonly RuleFile[], suffixes: PublicSuffixes, is: PageRuleValidators) {
    let offset = 4 * PARTS.length;
    const lengths = words(SECTION_NAME, section.subarray(0, offset));
    const [header, bodies, hosts, names] = PARTS.map((_, index) => {
      const part = section.subarray(offset, offset + lengths[index]);
      offset += aligned(part.length);
      return part;
    });
    const { regexes, blocksFrames } = decode(SECTION_NAME, header, is.isPageHeader);
    this.blocksFrames = blocksFrames;
    this.regexes = regexes.map(([key, program]) => [key, createTester(program)]);
    this.bodies = new RecordTable(bodies, is.isPageBody);
    this.hosts = new RecordTable(hosts, is.isPageBucket);
    this.names = new RecordTable(names, is.isPageBucket);
    this.files = files;
    this.suffixes = suffixes;
  }

  /** Some generic selectors are indexed by class and id, and only `selectorsForNames` gives them. */
  get hasNames(): boolean {
    return this.names.keys.length > 0;
  }

  /** Equal for frames that get the same rules, as all those do whose host no list names. */
  signatureOf(frame: Frame): string {
    const keys = this.entriesFor(frame).flatMap(([key, entries]) => (entries.length > 0 ? [key] : []));
    return [frame.generic, frame.specific, ...keys].join(' ');
  }

  /** What applies to a frame, each body once, after all exceptions. */
  rulesFor(frame: Frame): RuleBody[] {
    const entries = this.entriesFor(frame).flatMap(([, found]) => found);
    const done = this.cancelledBy(entries);
    const { rules: generic, exceptions } = this.genericRules();
    const noScriptlets = done.has(ALL_SCRIPTLETS) || exceptions.has(ALL_SCRIPTLETS);
    const chosen: RuleBody[] = [];
    // Scriptlets run in the order of their lists.
    for (const [id] of entries.sort((a, b) => a[2] - b[2] || a[3] - b[3])) {
      const body = done.has(id) || exceptions.has(id) ? undefined : this.bodies.get(id);
      if (!body || (isCosmetic(body) && !frame.specific) || (body[0] === 'scriptlet' && noScriptlets)) continue;
      done.add(id);
      chosen.push(body);
    }
    if (frame.generic) for (const [id, body] of generic) if (!done.has(id)) chosen.push(body);
    return chosen;
  }

  /** The generic selectors that need one of these classes and ids, given by `nameHash`. */
  selectorsForNames(host: string, hashes: Iterable<number>): RuleBody[] {
    const ids = new Set<number>();
    for (const hash of hashes) {
      const bucket = this.names.get(hash);
      if (bucket) for (const [, entries] of bucket) for (const [id] of entries) ids.add(id);
    }
    if (ids.size === 0) return [];
    const cancelled = this.cancelledBy(this.entriesFor({ host }).flatMap(([, found]) => found));
    const { exceptions } = this.genericRules();
    const kept = [...ids].filter((id) => !cancelled.has(id) && !exceptions.has(id));
    return kept.map((id) => this.bodies.get(id)).filter((body) => body !== undefined);
  }

  /** The rules that name a frame's host and apply to it, and the exceptions that name it, in file order. */
  matchesFor(frame: Frame): PageRuleMatch[] {
    const applied = new Set(this.rulesFor({ ...frame, generic: false }).map(([, text]) => text));
    const counts = ([id, exception]: Entry): boolean => exception || applied.has(this.bodies.get(id)?.[1] ?? '');
    return this.describe(this.entriesFor(frame).map(([key, entries]) => [key, entries.filter(counts)]));
  }

  /** Every rule, once for each of its hosts, in file order. */
  all(): PageRuleMatch[] {
    const entriesIn = (table: RecordTable<Bucket>): HostEntries[] =>
      [...table.keys].flatMap((key) => table.get(key) ?? []);
    // A selector list is indexed under one name for each of its selectors.
    const byName = new Map(entriesIn(this.names).flatMap(([, entries]) => entries.map((entry) => [`${entry}`, entry])));
    return this.describe([...entriesIn(this.hosts), [GENERIC, [...byName.values()]]]);
  }

  private describe(hosts: readonly HostEntries[]): PageRuleMatch[] {
    const entries = hosts.flatMap(([key, found]) => found.map((entry) => ({ key, entry })));
    entries.sort((a, b) => a.entry[2] - b.entry[2] || a.entry[3] - b.entry[3]);
    return entries.flatMap(({ key, entry: [id, exception, file, line] }) => {
      const body = this.bodies.get(id);
      if (!body) return [];
      const pattern = `${key}${exception ? '#@#' : '##'}${body[1]}`;
      return { file: this.files[file]?.name ?? '', line, pattern, kind: body[0], exception };
    });
  }

  private cancelledBy(entries: readonly Entry[]): Set<number> {
    return new Set(entries.filter(([, exception]) => exception).map(([id]) => id));
  }

  private genericRules(): NonNullable<PageRuleIndex['generic']> {
    if (this.generic) return this.generic;
    const entries = this.entriesOf(GENERIC);
    const exceptions = this.cancelledBy(entries);
    const rules = new Map<number, RuleBody>();
    for (const [id] of entries) {
      const body = exceptions.has(id) ? undefined : this.bodies.get(id);
      if (body) rules.set(id, body);
    }
    this.generic = { rules, exceptions };
    return this.generic;
  }

  private entriesFor({ host, parentHost }: Pick<Frame, 'host' | 'parentHost'>): HostEntries[] {
    const keys = [...this.keysOf(host, ''), ...(parentHost === undefined ? [] : this.keysOf(parentHost, FRAMES_OF))];
    return keys.map((key) => [key, this.entriesOf(key)]);
  }

  private keysOf(host: string, ending: string): string[] {
    if (host.length > MAX_HOST_LENGTH) return [];
    const site = this.suffixes.siteOf(host);
    const isAddress = /:|^[\d.]+$/.test(host);
    const stem = isAddress || !site.includes('.') ? '' : host.slice(0, host.length - site.length + site.indexOf('.'));
    const domains = host === '' ? [] : isAddress ? [host] : domainsOf(host);
    const entities = stem === '' ? [] : domainsOf(stem).map((name) => `${name}.*`);
    const names = [...domains, ...entities, '*'];
    const regexes = this.regexes.filter(([key, test]) => key.endsWith(`/${ending}`) && test(host));
    return [...names.map((name) => name + ending), ...regexes.map(([key]) => key)];
  }

  private entriesOf(key: string): readonly Entry[] {
    return this.hosts.get(nameKey(key) >>> 0)?.find(([name]) => name === key)?.[1] ?? [];
  }
}
