import { appendFile, readFile } from 'node:fs/promises';
import { decodeBytes, encodeBytes } from '../../../grammar/source/encoding.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import type { Logger } from '../../../runtime/base/logger.ts';
import { MAX_LEARNT_TRUST, type ProxyState } from '../../../runtime/pipeline/exchange/proxy-state.ts';

/** Appends each site that is learnt from a trusted referrer to the trust file, as Privoxy does. */
export function recordLearntTrust(state: ProxyState, log: Logger, trustFile: () => string | undefined): void {
  const recorded = new Set<string>();
  let queue = Promise.resolve();
  state.onChange((change) => {
    const file = trustFile();
    if (change.kind !== 'trust' || file === undefined) return;
    if (recorded.has(change.site) || recorded.size >= MAX_LEARNT_TRUST) return;
    recorded.add(change.site);
    queue = queue
      .then(() => appendLine(file, `~${change.site} # Trusted referrer was: ${change.referrer}`))
      .catch((error) => log.alert(`Cannot add ${change.site} to the trust file ${file}: ${causeOf(error)}`));
  });
}

/** Keeps to the file's encoding and line ends. */
async function appendLine(file: string, line: string): Promise<void> {
  const { text, encoding } = decodeBytes(await readFile(file));
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const unfinished = text !== '' && !/[\r\n]$/.test(text);
  const continued = /\\(?:\r\n?|\n)?$/.test(text);
  const addition = lineEnd.repeat(Number(unfinished) + Number(continued)) + line + lineEnd;
  const byteOrderMark = encodeBytes('', encoding);
  await appendFile(file, encodeBytes(addition, encoding).subarray(byteOrderMark.length));
}
