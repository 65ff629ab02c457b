import type { TagPattern, UrlPattern } from '../../../../grammar/patterns/ast.ts';
import type { ActionsSection } from '../../../model/model.ts';
import { testsPath } from '../rule.ts';

/**
 * With these, the lint rules that compare patterns pass over nearly every line of a long list without building a key.
 * A part that the pattern lacks has the hash 0, and no other has.
 */
export interface PatternHashes {
  readonly text: number;
  /** Of the host's last label, and of its last two. For a regex, both are that of its text. */
  readonly lastLabel: number;
  readonly site: number;
  readonly path: number;
}

/** The hashes of a section's rules, by index. An object for each would take four times the memory. */
class SectionHashes {
  readonly text: Int32Array;
  readonly lastLabel: Int32Array;
  readonly site: Int32Array;
  readonly path: Int32Array;

  constructor(count: number, hashesAt: (index: number) => PatternHashes) {
    this.text = new Int32Array(count);
    this.lastLabel = new Int32Array(count);
    this.site = new Int32Array(count);
    this.path = new Int32Array(count);
    for (let index = 0; index < count; index++) {
      const hashes = hashesAt(index);
      this.text[index] = hashes.text;
      this.lastLabel[index] = hashes.lastLabel;
      this.site[index] = hashes.site;
      this.path[index] = hashes.path;
    }
  }
}

const known = new WeakMap<ActionsSection['rules'], SectionHashes>();

export function hashesIn({ rules }: ActionsSection): SectionHashes {
  const hashes = known.get(rules) ?? new SectionHashes(rules.length, (index) => hashesOf(rules[index].node));
  known.set(rules, hashes);
  return hashes;
}

/** For an editor, which keeps the hashes of the lines that have not changed. */
export function provideHashes(rules: ActionsSection['rules'], hashes: readonly PatternHashes[]): void {
  known.set(rules, new SectionHashes(rules.length, (index) => hashes[index]));
}

export function hashesOf(node: UrlPattern | TagPattern): PatternHashes {
  const text = hashFrom(node.text, 0);
  if (node.kind === 'TagPattern') return { text, lastLabel: 0, site: 0, path: 0 };
  const { host, path } = node;
  const name = host?.kind === 'HostGlob' ? host.name : (host?.text ?? '');
  const lastDot = host?.kind === 'HostGlob' ? name.lastIndexOf('.') : -1;
  return {
    text,
    lastLabel: hashFrom(name, lastDot + 1),
    site: hashFrom(name, lastDot < 0 ? 0 : name.lastIndexOf('.', lastDot - 1) + 1),
    path: testsPath(path) ? hashFrom(path.text, 0) : 0,
  };
}

/** FNV-1a, cut to the 30 bits that V8 keeps unboxed. */
function hashFrom(text: string, from: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = from; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return from < text.length ? hash >>> 2 || 1 : 0;
}

/** A set of hashes that may hold a few more than were added: a Bloom filter with one bit for each. */
export class HashFilter {
  private readonly bits: Int32Array;
  private readonly mask: number;

  constructor(sections: readonly ActionsSection[]) {
    const count = sections.reduce((sum, { rules }) => sum + rules.length, 1);
    this.bits = new Int32Array(2 ** Math.ceil(Math.log2(2 * count)));
    this.mask = this.bits.length - 1;
  }

  add(hash: number): void {
    this.bits[(hash >>> 5) & this.mask] |= 1 << hash;
  }

  mayHave(hash: number): boolean {
    return (this.bits[(hash >>> 5) & this.mask] & (1 << hash)) !== 0;
  }
}
