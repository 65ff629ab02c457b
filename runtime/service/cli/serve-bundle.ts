import type { Logger } from '../../base/logger.ts';
import { runDevice } from '../device.ts';
import { readPublicKey } from '../key-file.ts';
import type { RuleSource } from '../rule-source.ts';
import { FileSource } from '../sources/file-source.ts';
import { UrlSource } from '../sources/url-source.ts';
import type { FlagOptions } from './flags.ts';
import { UsageError } from './usage-error.ts';

/** Serves the bundle at `location`, which is a file or a URL. */
export function serveBundle(location: string, options: FlagOptions): Promise<void> {
  const url = parseBundleUrl(location);
  if (url && options.publicKeyFiles.length === 0 && !options.allowUnsigned) {
    throw new UsageError('a URL needs --public-key FILE to prove where its bundles come from, or --allow-unsigned');
  }
  const createSource = async (log: Logger): Promise<RuleSource> => {
    const publicKeys = await Promise.all(options.publicKeyFiles.map(readPublicKey));
    return url ? new UrlSource(url, { ...options, publicKeys, log }) : new FileSource(location, publicKeys);
  };
  return runDevice({ ...options, logfilePolicy: url ? 'log-names' : 'any' }, { createSource });
}

function parseBundleUrl(location: string): URL | undefined {
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(location)) return undefined;
  if (!/^https?:/i.test(location) || !URL.canParse(location)) {
    throw new UsageError('the bundle must be a file, or a valid http or https URL');
  }
  return new URL(location);
}
