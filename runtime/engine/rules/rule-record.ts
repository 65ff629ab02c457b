// The rules section holds one record for each rule, in file order. A rule's id is the offset of its record.
import { BundleError } from '../format/bundle-error.ts';
import { decode, type SchemaValidator } from '../format/decode.ts';
import type { ListConditions } from '../lists/conditions.ts';
import type { UrlPatternProgram } from '../patterns/url-matcher.ts';
import type { RegexProgram } from '../regex/program.ts';
import { findName, MAX_NAME_WORDS, unpackName } from './packed-name.ts';
import { readUsualDetails } from './usual-details.ts';

/** The first byte of a record has these flags above the number of words in its packed name. */
export const RECORD_FLAG = { subdomains: 0x20, redundant: 0x40, details: 0x80 } as const;

export type TagUse = 'tag' | 'clientTag' | 'absentTag';

export interface RareDetails extends Omit<UrlPatternProgram, 'path'> {
  readonly tag?: readonly [use: TagUse, regex: RegexProgram];
  readonly list?: ListConditions;
  /**
   * Takes the place of `list` for a rule with `ExtendedConditions`. Release 0.1 ignores it, and finds in `list` a
   * condition that no request meets.
   */
  readonly extended?: ListConditions;
}

/**
 * `text` is the pattern as written, after the record's domain if it has one. It is null where `spellPath` or
 * `spellListRule` gives it.
 */
export type RuleDetails = readonly [text: string | null, path: RegexProgram | null, rare: RareDetails | null];

export interface RuleRecord {
  /** A host without wildcards. Most rules are nothing more. */
  readonly domain: string | undefined;
  readonly subdomains: boolean;
  /** The rule cannot change a result, and is only kept for `explain`. */
  readonly redundant: boolean;
  readonly details: RuleDetails | undefined;
}

export class RuleRecords {
  private readonly bytes: Uint8Array;
  private readonly endings: readonly string[];
  private readonly isDetails: SchemaValidator<RuleDetails>;

  constructor(bytes: Uint8Array, endings: readonly string[], isDetails: SchemaValidator<RuleDetails>) {
    this.isDetails = isDetails;
    this.bytes = bytes;
    this.endings = endings;
  }

  /** The id after the last rule's. */
  get end(): number {
    return this.bytes.length;
  }

  /** Checking every record would slow loading, so a damaged one shows only here, as `undefined`. */
  read(id: number): RuleRecord | undefined {
    const bytes = this.bytes;
    const [from, to] = this.detailsRange(id);
    if (to > bytes.length) return undefined;
    const flags = bytes[id];
    const words = flags & MAX_NAME_WORDS;
    try {
      return {
        domain: words > 0 ? unpackName(bytes, id + 2, words) + (this.endings[bytes[id + 1]] ?? '') : undefined,
        subdomains: (flags & RECORD_FLAG.subdomains) !== 0,
        redundant: (flags & RECORD_FLAG.redundant) !== 0,
        details: flags & RECORD_FLAG.details ? this.detailsAt(from, to) : undefined,
      };
    } catch (error) {
      if (error instanceof BundleError) return undefined;
      throw error;
    }
  }

  /** The record is a domain and nothing more. */
  isBareDomain(id: number): boolean {
    const flags = this.bytes[id];
    return (flags & RECORD_FLAG.details) === 0 && (flags & MAX_NAME_WORDS) > 0;
  }

  /** Reads a bare domain only if it covers `host`, which is quicker than to unpack it. */
  readIfCovering(id: number, host: string): RuleRecord | undefined {
    const bytes = this.bytes;
    const flags = bytes[id];
    const ending = this.endings[bytes[id + 1]] ?? '';
    const start = findName(bytes, id + 2, flags & MAX_NAME_WORDS, host, host.length - ending.length);
    const subdomains = (flags & RECORD_FLAG.subdomains) !== 0;
    const covers = start === 0 || (start > 0 && subdomains && host[start - 1] === '.');
    if (!covers || !host.endsWith(ending)) return undefined;
    return {
      domain: host.slice(start),
      subdomains,
      redundant: (flags & RECORD_FLAG.redundant) !== 0,
      details: undefined,
    };
  }

  next(id: number): number {
    return this.detailsRange(id)[1];
  }

  private detailsAt(from: number, to: number): RuleDetails {
    return readUsualDetails(this.bytes, from, to) ?? decode('rule', this.bytes.subarray(from, to), this.isDetails);
  }

  /** After the name comes the length of the details, seven bits to a byte. */
  private detailsRange(id: number): [from: number, to: number] {
    const bytes = this.bytes;
    const words = bytes[id] & MAX_NAME_WORDS;
    let at = id + (words > 0 ? 2 + words * 2 : 1);
    let length = 0;
    for (let more = bytes[id] & RECORD_FLAG.details, shift = 0; more && shift < 28; shift += 7, at++) {
      length |= (bytes[at] & 0x7f) << shift;
      more = bytes[at] & 0x80;
    }
    return [at, at + length];
  }
}
