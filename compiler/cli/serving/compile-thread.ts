// Runs on a thread of its own: requests are served meanwhile, and the compiler's memory goes when the thread does.
import path from 'node:path';
import type { Diagnostic } from '../../../grammar/source/diagnostic.ts';
import { displayText } from '../../../runtime/base/byte-string.ts';
import { compileProject } from '../../compile.ts';
import { answerRequests } from '../../console/answer-requests.ts';
import type { CompiledFile } from '../../console/running-rules.ts';
import { overlay, type TextInput } from '../../load/file-reader.ts';
import { filesOfKind } from '../../load/load-project.ts';
import { ParseCache } from '../../load/parse-cache.ts';
import type { ProjectFile, Subscription } from '../../load/project.ts';
import { CONFIG_CODES } from '../../model/config/codes.ts';
import { caPasswordOf } from '../../model/config/compile-settings.ts';
import type { Model } from '../../model/model.ts';

export interface CompileRequest {
  readonly inputs: readonly string[];
  readonly confdir: string | undefined;
  /** Unsaved texts, which stand in for the files with their names. */
  readonly texts?: readonly TextInput[];
}

export interface Compiled {
  /** Absent after an error. */
  readonly bundle: Uint8Array | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** What to watch. After an error that includes missing files, and the folders in which a config was looked for. */
  readonly paths: readonly string[];
  readonly subscriptions: readonly Subscription[];
  readonly files: readonly CompiledFile[];
  readonly caPassword: string | undefined;
}

/** No bundle is written here, and the proxy itself warns of an open port, since it knows of --auth-file. */
const IRRELEVANT_CODES = new Set([CONFIG_CODES.passwordInBundle.code, CONFIG_CODES.openProxy.code]);

const cache = new ParseCache();
answerRequests(compile);

async function compile({ inputs, confdir, texts }: CompileRequest): Promise<Compiled> {
  const { bundle, diagnostics, project, model } = await compileProject(inputs, {
    confdir,
    reader: texts && overlay(texts),
    cache,
    withSources: true,
    lists: 'available',
  });
  const caPassword = caPasswordOf(filesOfKind(project, 'config'));
  return {
    bundle,
    diagnostics: diagnostics.filter(({ code, severity }) => severity !== 'info' && !IRRELEVANT_CODES.has(code)),
    paths: bundle
      ? [...project.files.map(({ path }) => path), ...project.paths.filter((path) => !inputs.includes(path))]
      : project.paths,
    subscriptions: project.subscriptions,
    files: project.files.map((file) => describeFile(file, model)),
    caPassword: caPassword && displayText(caPassword),
  };
}

function describeFile({ path: file, name, kind, url, source }: ProjectFile, model: Model): CompiledFile {
  const rules = model.sections
    .filter((section) => section.file.path === file)
    .reduce(
      (sum, section) => sum + section.rules.length + (section.kind === 'list' ? (section.pageRules?.length ?? 0) : 0),
      0,
    );
  return { path: path.resolve(file), name, kind, bytes: source.text.length, rules, subscribed: url !== undefined };
}
