import type { ListFile } from '../../grammar/lists/ast.ts';
import { listMetadata } from '../../grammar/lists/metadata.ts';
import { displayText } from '../../runtime/base/byte-string.ts';
import { withErrorContext } from '../../runtime/base/error-context.ts';
import { VERSION } from '../../runtime/base/version.ts';
import { type DownloadOptions, download } from '../../runtime/service/download/download.ts';
import type { CacheValidator } from '../../runtime/service/download/validator.ts';
import { isBesideList, MAX_INCLUDES } from '../load/includes.ts';
import { includedUrl, lockedUrl, publicUrl } from '../load/list-url.ts';
import { sha256Of } from '../load/lock-file.ts';
import { MemoryBudget } from '../load/memory-budget.ts';
import { MAX_FILE_BYTES } from '../load/parse-input.ts';
import { expiryMs } from './expiry.ts';
import { parseDownload } from './list-rules.ts';
import type { Copy } from './list-store.ts';

/** Longer than for a bundle, since the download may go through Tor. */
const TIME_LIMITS = { silenceMs: 30_000, totalMs: 600_000 };
const MAX_TOTAL_BYTES = 2 * MAX_FILE_BYTES;
const LINE_ENDS = [0x0a, 0x0d];

export interface ValidatedCopy extends Copy {
  readonly validator: CacheValidator | undefined;
}

interface FetchedList {
  /** The list, and then its includes. */
  readonly copies: readonly ValidatedCopy[];
  /** The text of each rule in them. */
  readonly rules: readonly string[];
  readonly expiryMs: number;
}

type FetchOptions = Pick<DownloadOptions, 'routeTo' | 'onProgress'>;

/** Fetches a list and its includes, or what has changed since the `old` copies. Throws unless all of them are lists. */
export async function fetchList(url: URL, old: readonly ValidatedCopy[], options: FetchOptions): Promise<FetchedList> {
  const copies: ValidatedCopy[] = [];
  const rules: string[][] = [];
  const budget = new MemoryBudget();
  /** The list's own origin, and those that it was redirected to. An include may be redirected to these only. */
  const origins = new Set<string>();

  async function fetchPart(at: URL, isIncluded: boolean): Promise<ListFile> {
    const routeTo = (next: URL): ReturnType<FetchOptions['routeTo']> => {
      if (!isIncluded) origins.add(next.origin);
      if (!origins.has(next.origin)) throw new Error('the host redirects it to another origin');
      return options.routeTo(next);
    };
    const copy = await fetchCopy(
      at,
      old.find((each) => each.url === lockedUrl(at)),
      { ...options, routeTo },
    );
    copies.push(copy);
    if (sizeOf(copies) > MAX_TOTAL_BYTES)
      throw new Error(`the list is larger than ${MAX_TOTAL_BYTES / 2 ** 20} MB in all`);
    const read = parseDownload(copy.bytes, isIncluded, budget);
    if (read.fault) throw new Error(read.fault);
    rules.push(read.rules);
    return read.ast;
  }

  async function fetchIncludes(at: URL, ast: ListFile): Promise<void> {
    for (const name of ast.includes.map(({ text }) => displayText(text))) {
      // The compiler warns of an include that leads elsewhere.
      const next = isBesideList(name) ? includedUrl(at, name) : undefined;
      if (next === undefined || copies.some((copy) => copy.url === lockedUrl(next))) continue;
      if (copies.length > MAX_INCLUDES) throw new Error(`it includes more than ${MAX_INCLUDES} files`);
      await fetchIncludes(next, await withErrorContext(`its include ${publicUrl(next)}`, () => fetchPart(next, true)));
    }
  }

  const ast = await fetchPart(url, false);
  await fetchIncludes(url, ast);
  return { copies, rules: rules.flat(), expiryMs: expiryMs(listMetadata(ast).expires) };
}

export const sizeOf = (copies: readonly Copy[]): number => copies.reduce((sum, { bytes }) => sum + bytes.length, 0);

async function fetchCopy(url: URL, old: ValidatedCopy | undefined, options: FetchOptions): Promise<ValidatedCopy> {
  const found = await download(url, {
    ...options,
    userAgent: `privet/${VERSION}`,
    maxBytes: MAX_FILE_BYTES,
    timeLimits: TIME_LIMITS,
    validator: old?.validator,
  });
  // "Not modified" is accepted only in answer to the old copy's validator.
  if (found === undefined) return old as ValidatedCopy;
  const { bytes, validator, delimited } = found;
  if (!delimited && old && endsLine(old.bytes) && !endsLine(bytes)) {
    throw new Error('the download seems truncated: it has no stated length, and ends within a line');
  }
  return { url: lockedUrl(url), sha256: sha256Of(bytes), bytes, validator };
}

const endsLine = (bytes: Uint8Array): boolean => LINE_ENDS.includes(bytes[bytes.length - 1]);
