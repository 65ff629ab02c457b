import { damaged, words } from '../format/decode.ts';
import type { Plan, Sections } from '../format/format.ts';
import {
  BRANCH,
  BY_PAGE_ENTITY,
  edgeHash,
  extendName,
  MAX_TREE_DEPTH,
  NAME_SEED,
  NODE_HEADER_WORDS,
  type RootName,
} from '../format/keys.ts';
import { findGrams, type Gram } from './gram-search.ts';
import type { Query } from './query.ts';

/** A request, or a tag. */
export type LookupSubject = Query | string;

/** Is called for each edge that a walk takes, before the rules below it become candidates. */
type EdgeListener = (from: number, branch: number, key: string, to: { node: number } | { rule: number }) => void;

const DOT = 0x2e;
const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;

/**
 * Narrows all rules down to the few that may match. Every edge of the tree lies in one hash table, keyed by its node,
 * branch and key, and is read straight from the bundle.
 */
export class DecisionTree {
  private readonly nodes: Uint32Array;
  private readonly buckets: Uint32Array;
  private readonly edges: Uint32Array;
  private readonly bloomFilter: Uint32Array;
  private readonly roots: Plan['roots'];
  private readonly valueBits: number;
  // The walk in progress. Walks are synchronous, and never nest.
  private subject: LookupSubject = '';
  private found: number[] = [];
  private visited: Set<number> | undefined;
  /** Several nodes of a walk may branch on the same text. */
  private searchedText: string | undefined;
  private grams: readonly Gram[] = [];
  private depth = 0;
  private listener: EdgeListener | undefined;

  constructor(sections: Sections, { roots, valueBits }: Plan) {
    this.nodes = words('tree', sections.nodes);
    this.buckets = words('tree', sections.buckets);
    this.edges = words('tree', sections.edges);
    this.bloomFilter = words('tree', sections.gate);
    this.roots = roots;
    this.valueBits = valueBits;
    if (!isPowerOfTwo(this.buckets.length - 1) || !isPowerOfTwo(this.bloomFilter.length)) {
      throw damaged('tree', 'a table has an impossible size');
    }
  }

  hasRules(root: RootName): boolean {
    const node = this.roots[root];
    return node !== undefined && (this.nodes[node] > 0 || this.nodes[node + 1] > 0);
  }

  /** Every rule under `root` that matches is among those returned, in no order and perhaps more than once. */
  candidates(root: RootName, subject: LookupSubject, listener?: EdgeListener): number[] {
    this.subject = subject;
    this.found = [];
    this.visited = undefined;
    this.searchedText = undefined;
    this.depth = 0;
    this.listener = listener;
    const node = this.roots[root];
    if (node !== undefined) this.visit(node);
    return this.found;
  }

  /** The rules that are candidates whenever a walk reaches this node. */
  rulesAt(node: number): Uint32Array {
    const first = node + NODE_HEADER_WORDS;
    return this.nodes.subarray(first, first + (this.nodes[node + 1] ?? 0));
  }

  private visit(node: number): void {
    const nodes = this.nodes;
    const first = node + NODE_HEADER_WORDS;
    if (first > nodes.length) return;
    const end = Math.min(first + nodes[node + 1], nodes.length);
    for (let at = first; at < end; at++) this.found.push(nodes[at]);

    const branches = nodes[node];
    if (branches === 0 || this.depth === MAX_TREE_DEPTH) return;
    this.depth++;
    const subject = this.subject;
    if (typeof subject === 'string') this.scanText(node, BRANCH.tagText, subject);
    else this.branch(node, branches, subject);
    this.depth--;
  }

  private branch(node: number, branches: number, query: Query): void {
    const { host, target } = query;
    if (branches & BRANCH.domain) this.scanLabels(node, BRANCH.domain, host);
    if (branches & BRANCH.label) this.scanLabels(node, BRANCH.label, host);
    if (branches & BRANCH.hostText) this.scanText(node, BRANCH.hostText, `.${host}.`);
    if (branches & BRANCH.port) this.follow(node, BRANCH.port, target.port, String(target.port), 0, 5);
    if (branches & BRANCH.pathText) this.scanText(node, BRANCH.pathText, target.path);
    if (branches & BRANCH.urlText) this.scanText(node, BRANCH.urlText, query.browser.url);
    if (branches & BRANCH.pageDomain) this.scanLabels(node, BRANCH.pageDomain, query.browser.pageHost ?? '');
    if (branches & BY_PAGE_ENTITY)
      this.scanLabels(node, BRANCH.pageDomain, query.browser.pageDomains.entities[0] ?? '');
  }

  /** Follows each single label, or else each run of labels that ends the name. */
  private scanLabels(node: number, branch: number, name: string): void {
    let key = NAME_SEED;
    let end = name.length;
    for (let at = end - 1; at >= -1; at--) {
      for (; at >= 0; at--) {
        const code = name.charCodeAt(at);
        if (code === DOT) break;
        key = extendName(key, code);
      }
      this.follow(node, branch, key, name, at + 1, end);
      if (branch === BRANCH.label) {
        key = NAME_SEED;
        end = at;
      } else {
        key = extendName(key, DOT);
      }
    }
  }

  private scanText(node: number, branch: number, text: string): void {
    if (text !== this.searchedText) {
      this.searchedText = text;
      this.grams = findGrams(this.bloomFilter, text);
    }
    for (const { key, from, to } of this.grams) this.follow(node, branch, key, text, from, to);
  }

  /** `key` stands for `text` between `from` and `to`. */
  private follow(node: number, branch: number, key: number, text: string, from: number, to: number): void {
    const hash = edgeHash(node, branch, key);
    const bucket = hash & (this.buckets.length - 2);
    const edges = this.edges;
    const bits = this.valueBits;
    const end = Math.min(this.buckets[bucket + 1], edges.length);
    for (let at = this.buckets[bucket]; at < end; at++) {
      if ((edges[at] ^ hash) >>> bits === 0) this.take(edges[at] & ((1 << bits) - 1), node, branch, text, from, to);
    }
  }

  private take(value: number, node: number, branch: number, text: string, from: number, to: number): void {
    const child = value & 1 ? value >>> 1 : undefined;
    if (child !== undefined && !this.isFirstVisit(child)) return;
    this.listener?.(
      node,
      branch,
      text.slice(Math.max(from, 0), to),
      child === undefined ? { rule: value >>> 1 } : { node: child },
    );
    if (child === undefined) this.found.push(value >>> 1);
    else this.visit(child);
  }

  /** A URL that repeats a literal must not multiply the work. */
  private isFirstVisit(node: number): boolean {
    this.visited ??= new Set();
    const before = this.visited.size;
    return this.visited.add(node).size > before;
  }
}
