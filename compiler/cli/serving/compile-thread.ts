// Runs on a thread of its own: requests are served meanwhile, and the compiler's memory goes when the thread does.
import { parentPort, workerData } from 'node:worker_threads';
import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { displayText } from '../../../runtime/base/byte-string.ts';
import { compileProject } from '../../compile.ts';
import { filesOfKind } from '../../load/load-project.ts';
import { CONFIG_CODES } from '../../model/config/codes.ts';
import { caPasswordOf } from '../../model/config/compile-settings.ts';

export interface CompileRequest {
  readonly inputs: readonly string[];
  readonly confdir: string | undefined;
}

export interface Compiled {
  /** Absent after an error. */
  readonly bundle: Uint8Array | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** What to watch. After an error that includes missing files, and the folders in which a config was looked for. */
  readonly paths: readonly string[];
  readonly trustFile: string | undefined;
  readonly caPassword: string | undefined;
}

/** No bundle is written here, and the proxy itself warns of an open port, since it knows of --auth-file. */
const BESIDE_THE_POINT = new Set([CONFIG_CODES.passwordInBundle.code, CONFIG_CODES.openProxy.code]);

const { inputs, confdir }: CompileRequest = workerData;
const { bundle, diagnostics, project } = await compileProject(inputs, { confdir, withSources: true });
const caPassword = caPasswordOf(filesOfKind(project, 'config'));
parentPort?.postMessage({
  bundle,
  diagnostics: diagnostics.filter(({ code, severity }) => severity !== 'info' && !BESIDE_THE_POINT.has(code)),
  paths: bundle ? project.files.map(({ path }) => path) : project.paths,
  trustFile: filesOfKind(project, 'trust').at(-1)?.path,
  caPassword: caPassword && displayText(caPassword),
} satisfies Compiled);
