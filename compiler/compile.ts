import type { Diagnostic } from '../grammar/source/diagnostic.ts';
import { type EmitOptions, emitBundle } from './emit/emit-bundle.ts';
import { type Input, loadProject, type Project, type ProjectOptions } from './load/load-project.ts';
import { buildModel } from './model/build-model.ts';
import type { Model } from './model/model.ts';
import { lint, withoutSuppressed } from './tools/lint/lint.ts';

interface CheckOptions extends ProjectOptions {
  /** Adds the lint rules that only give notes. They look at all rules together, and take longer. */
  readonly notes?: boolean;
}

export interface Checked {
  readonly project: Project;
  readonly model: Model;
  /** By file, in the order of loading, and then by position. */
  readonly diagnostics: Diagnostic[];
}

export function isRefused(diagnostics: readonly Diagnostic[], strict = false): boolean {
  return diagnostics.some(({ severity }) => severity === 'error' || (strict && severity === 'warning'));
}

/** Every pass but the last: read, parse, resolve, validate and lint. */
export async function checkProject(inputs: readonly Input[], options: CheckOptions = {}): Promise<Checked> {
  const project = await loadProject(inputs, options);
  const found = [...project.diagnostics];
  const model = buildModel(project, found);
  const all = found.concat(lint(model, { notes: options.notes ?? false }));
  return { project, model, diagnostics: inReadingOrder(project, withoutSuppressed(project, all)) };
}

export async function compileProject(
  inputs: readonly Input[],
  options: CheckOptions & EmitOptions & { readonly strict?: boolean } = {},
): Promise<Checked & { readonly bundle?: Uint8Array }> {
  const checked = await checkProject(inputs, options);
  if (isRefused(checked.diagnostics, options.strict)) return checked;
  return { ...checked, bundle: await emitBundle(checked.model, options) };
}

function inReadingOrder({ paths }: Project, diagnostics: Diagnostic[]): Diagnostic[] {
  const ranks = new Map(paths.map((path) => [path, paths.indexOf(path)]));
  const rankOf = ({ file }: Diagnostic): number => ranks.get(file) ?? -1;
  return diagnostics.sort((a, b) => rankOf(a) - rankOf(b) || a.line - b.line || a.column - b.column);
}
