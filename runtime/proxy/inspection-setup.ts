import path from 'node:path';
import type { Settings } from '../engine/settings/settings.ts';
import { opensslCipherList } from '../transport/tls/ciphers.ts';
import type { InspectionSetup } from '../transport/tls/inspection.ts';

/** Privoxy reads this file where `trusted-cas-file` is not set. */
const DEFAULT_ROOTS_FILE = 'trustedCAs.pem';

export function inspectionSetup(settings: Settings, caDirectory?: string, password?: string): InspectionSetup {
  const inFolder = (name: string) => path.resolve(caDirectory ?? settings['ca-directory'], name);
  return {
    certificateFile: inFolder(settings['ca-cert-file']),
    keyFile: inFolder(settings['ca-key-file']),
    password,
    rootsFile: inFolder(settings['trusted-cas-file'] ?? DEFAULT_ROOTS_FILE),
    rootsAreOptional: settings['trusted-cas-file'] === undefined,
    ciphers: settings['cipher-list'] && opensslCipherList(settings['cipher-list']),
    keyKind: settings['elliptic-curve-keys'] ? 'elliptic-curve' : 'rsa',
  };
}
