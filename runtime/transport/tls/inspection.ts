import { privilegedFileExists } from '../../base/privileged-files.ts';
import { readAuthority, readTrustedRoots } from './authority-files.ts';
import { ClientTls } from './client-tls.ts';
import type { KeyKind } from './keys.ts';
import { nodeTls } from './node-tls.ts';
import { ServerTls } from './server-tls.ts';

/** All that the config and the device say about HTTPS inspection, with whole paths. */
export interface InspectionSetup {
  readonly certificateFile: string;
  readonly keyFile: string;
  readonly password: string | undefined;
  readonly rootsFile: string;
  readonly rootsAreOptional: boolean;
  readonly ciphers: string | undefined;
  readonly keyKind: KeyKind;
}

export interface InspectionTls {
  readonly clients: ClientTls;
  readonly servers: ServerTls;
  /** In PEM. */
  readonly caCertificate: string;
  readonly warning: string | undefined;
}

/** Reads the files of a set-up when they are first needed, and again only after a failure. */
export class Inspection {
  readonly setup: InspectionSetup;
  private loaded: Promise<InspectionTls> | undefined;

  constructor(setup: InspectionSetup) {
    this.setup = setup;
  }

  /** Rejects with one line that names the cause. */
  load(): Promise<InspectionTls> {
    this.loaded ??= loadTls(this.setup).catch((error) => {
      this.loaded = undefined;
      throw error;
    });
    return this.loaded;
  }
}

async function loadTls(setup: InspectionSetup): Promise<InspectionTls> {
  const { ciphers, rootsFile } = setup;
  const authority = await readAuthority(setup.certificateFile, setup.keyFile, setup.password);
  const roots =
    setup.rootsAreOptional && !privilegedFileExists(rootsFile) ? undefined : await readTrustedRoots(rootsFile);
  if (ciphers !== undefined) checkCiphers(ciphers);
  return {
    clients: new ClientTls(authority, setup.keyKind, ciphers),
    servers: new ServerTls(roots, ciphers),
    caCertificate: `${authority.chain[0]}\n`,
    warning: authority.warning,
  };
}

function checkCiphers(ciphers: string): void {
  try {
    nodeTls().createSecureContext({ ciphers, ca: [] });
  } catch {
    throw new Error('cipher-list names no cipher that this build of Node has');
  }
}
