import { constants, existsSync, promises as fs } from 'node:fs';
import path from 'node:path';
import { writeAtomically } from '../../base/atomic-write.ts';
import { withErrorContext } from '../../base/error-context.ts';
import type { LoadedBundle } from '../rule-source.ts';
import { readBundleFile } from './bundle-file.ts';

const UNFINISHED_WRITE = /^\.(?:bundle\.privet|serial)\.[\da-f]+\.tmp$/;
/** A bundle may hold a forwarder's password. */
const PRIVATE_FILE = 0o600;
const PRIVATE_FOLDER = 0o700;

function defaultFolder(): string {
  const { XDG_STATE_HOME: state = '' } = process.env;
  const { homedir } = process.getBuiltinModule('node:os');
  return path.join(path.isAbsolute(state) ? state : path.join(homedir(), '.local', 'state'), 'privet');
}

/** Keeps the last good bundle. Its serial has a file of its own, so that losing the bundle does not allow a replay. */
export class StateFolder {
  readonly bundleFile: string;
  private readonly serialFile: string;

  constructor(private readonly folder = defaultFolder()) {
    this.bundleFile = path.join(folder, 'bundle.privet');
    this.serialFile = path.join(folder, 'serial');
  }

  /** Makes the folder, and deletes the temporary files of a process that was killed while writing. */
  prepare(): Promise<void> {
    return withErrorContext(`cannot use the state folder ${this.folder}`, async () => {
      await fs.mkdir(this.folder, { recursive: true, mode: PRIVATE_FOLDER });
      if (!existsSync(this.bundleFile)) await fs.access(this.folder, constants.W_OK);
      const unfinished = (await fs.readdir(this.folder)).filter((name) => UNFINISHED_WRITE.test(name));
      await Promise.allSettled(unfinished.map((name) => fs.rm(path.join(this.folder, name))));
    });
  }

  readBundle(): Uint8Array | undefined {
    return existsSync(this.bundleFile) ? readBundleFile(this.bundleFile) : undefined;
  }

  async readSerial(): Promise<number> {
    const text = await fs.readFile(this.serialFile, 'latin1').catch(() => '');
    return /^\d{1,16}\s*$/.test(text) ? Number(text) : 0;
  }

  /** The bundle goes first: whenever the process dies, the stored bundle is at least as new as the stored serial. */
  store({ bytes, ruleset }: LoadedBundle): Promise<void> {
    return withErrorContext(`cannot store the bundle in ${this.folder}`, async () => {
      await fs.mkdir(this.folder, { recursive: true, mode: PRIVATE_FOLDER });
      await writeAtomically(this.bundleFile, bytes, PRIVATE_FILE);
      await writeAtomically(this.serialFile, `${ruleset.serial}\n`, PRIVATE_FILE);
    });
  }
}
