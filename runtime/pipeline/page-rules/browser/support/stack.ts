import { SOURCE_URL } from '../../page-protocol.ts';

const Failure = Error;
/** V8 writes `at name (url:1:2)` or `at url:1:2`, and other engines `name@url:1:2`. */
const FRAME = /^\s*(?:at (?:(.*?) \((?:.*, )?)?|(.*?)@)(.+?):(\d+):\d+\)?$/;
const OWN_FRAMES = 12;

/** The page's call stack, in the form that lists write their patterns for. */
export function describeStack(): string {
  const limit = Failure.stackTraceLimit;
  Failure.stackTraceLimit += OWN_FRAMES;
  const { stack } = new Failure();
  Failure.stackTraceLimit = limit;
  const page = location.href.split('#')[0];
  const frames: string[] = [];
  for (const line of `${stack}`.split('\n')) {
    const [, name, otherName, url, row] = FRAME.exec(line) ?? [];
    if (!url || url.endsWith(SOURCE_URL)) continue;
    const isAnonymous = /^<anonymous>| > (?:eval|Function|injectedScript)$/.test(url);
    const source = url.split('#')[0] === page ? 'inlineScript' : isAnonymous ? 'injectedScript' : url;
    frames.push(`\t ${`${name ?? otherName ?? ''} ${source}:${row}:1`.trim()}`);
  }
  return `stackDepth:${frames.length}${frames.join('')}`;
}
