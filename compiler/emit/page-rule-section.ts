import { aligned } from '../../runtime/engine/format/format.ts';
import { nameKey } from '../../runtime/engine/format/keys.ts';
import { TYPE } from '../../runtime/engine/lists/resource-type.ts';
import { nameHash } from '../../runtime/engine/page-rules/name-hash.ts';
import {
  ALL_SCRIPTLETS,
  type Bucket,
  type Entry,
  GENERIC,
  type IndexHeader,
  PARTS,
  type RuleBody,
} from '../../runtime/engine/page-rules/program.ts';
import type { RegexProgram } from '../../runtime/engine/regex/program.ts';
import { Memo } from '../model/memo.ts';
import type { ListRule, ListSection, Model } from '../model/model.ts';
import type { HostUse, PageRule } from '../model/page-rules/page-rule.ts';
import { requiredNames } from '../model/page-rules/required-names.ts';
import { EVERY_SCRIPTLET } from '../model/page-rules/scriptlets.ts';
import { pack, packWords } from './pack.ts';

/** Up to this size all generic selectors go into every page, which then has nothing to look up. */
const MAX_INLINE_GENERIC_BYTES = 8 * 1024;

const isGeneric = ({ key, exception }: HostUse): boolean => key === GENERIC && !exception;
const listsOf = (model: Model): ListSection[] => model.sections.filter((section) => section.kind === 'list');
const pageRulesOf = (model: Model): PageRule[] => listsOf(model).flatMap(({ pageRules = [] }) => pageRules);

export function pageRulesNeedSuffixes(model: Model): boolean {
  return pageRulesOf(model).some(({ hosts }) => hosts.some(({ key }) => /\.\*(?:>>)?$/.test(key)));
}

const emitted = new Memo<Uint8Array>();

/** The section that `PageRuleIndex` reads, if there is any page rule. */
export function pageRuleSection(model: Model): Uint8Array | undefined {
  const lists = listsOf(model).filter(({ pageRules }) => pageRules?.length);
  if (lists.length === 0) return undefined;
  const blocksFrames = listsOf(model).some(({ rules }) => mayBlockFrames(rules));
  const inputs = lists.flatMap(({ file, pageRules }) => [pageRules, model.project.files.indexOf(file)]);
  return emitted.get(lists[0].file.ast, [blocksFrames, ...inputs], [], () => indexPageRules(model, blocksFrames));
}

function indexPageRules(model: Model, blocksFrames: boolean): Uint8Array {
  const all = pageRulesOf(model);
  const genericBytes = all.reduce((sum, { hosts, body }) => sum + (hosts.some(isGeneric) ? body[1].length : 0), 0);
  const ids = new Map<string, number>([[`scriptlet ${EVERY_SCRIPTLET[1]}`, ALL_SCRIPTLETS]]);
  const bodies = new Map<number, RuleBody>([[ALL_SCRIPTLETS, EVERY_SCRIPTLET]]);
  const byHost = new Map<string, Entry[]>();
  const byName = new Map<number, Entry[]>();
  const regexes = new Map<string, RegexProgram>();

  for (const { file, pageRules = [] } of listsOf(model)) {
    const fileNumber = model.project.files.indexOf(file);
    for (const { node, body, hosts } of pageRules) {
      const id = getOrAdd(ids, `${body[0]} ${body[1]}`, ids.size);
      bodies.set(id, body);
      const line = file.source.lineAt(node.start);
      for (const host of hosts) {
        const entry: Entry = [id, host.exception, fileNumber, line];
        const names = isGeneric(host) && genericBytes > MAX_INLINE_GENERIC_BYTES ? requiredNames(body[1]) : undefined;
        if (names) for (const name of names) getOrAdd(byName, nameHash(name), []).push(entry);
        else getOrAdd(byHost, host.key, []).push(entry);
        if (host.regex) regexes.set(host.key, host.regex);
      }
    }
  }

  const hostBuckets = new Map<number, Bucket[number][]>();
  for (const indexed of byHost) getOrAdd(hostBuckets, nameKey(indexed[0]) >>> 0, []).push(indexed);
  const parts = {
    header: pack({ regexes: [...regexes], blocksFrames } satisfies IndexHeader),
    bodies: recordTable([...bodies]),
    hosts: recordTable([...hostBuckets]),
    names: recordTable([...byName].map(([hash, entries]) => [hash, [[GENERIC, entries]] satisfies Bucket])),
  };
  const padded = PARTS.map((name) => Buffer.concat([parts[name]], aligned(parts[name].length)));
  return Buffer.concat([packWords(PARTS.map((name) => parts[name].length)), ...padded]);
}

function mayBlockFrames(rules: Iterable<ListRule>): boolean {
  for (const rule of rules) if (mayBlockFrame(rule)) return true;
  return false;
}

function mayBlockFrame({ conditions }: ListRule): boolean {
  if (conditions?.modifier && conditions.modifier[0] !== 'redirect') return false;
  return !conditions?.exception && ((conditions?.types ?? TYPE.subdocument) & TYPE.subdocument) !== 0;
}

function getOrAdd<Key, Value>(map: Map<Key, Value>, key: Key, fresh: Value): Value {
  if (!map.has(key)) map.set(key, fresh);
  return map.get(key) ?? fresh;
}

function recordTable(records: [key: number, value: unknown][]): Uint8Array {
  records.sort(([a], [b]) => a - b);
  const packed = records.map(([, value]) => pack(value));
  let end = 0;
  const ends = packed.map(({ length }) => {
    end += length;
    return end;
  });
  return Buffer.concat([packWords([records.length, ...records.map(([key]) => key), ...ends]), ...packed]);
}
