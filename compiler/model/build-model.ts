import type { Diagnostic } from '../../grammar/source/diagnostic.ts';
import { filesOfKind, type Project } from '../load/load-project.ts';
import { resolveActionsFile } from './actions/actions-file.ts';
import { ParameterChecker } from './actions/parameters.ts';
import { compileSettings } from './config/compile-settings.ts';
import { compileFilters } from './filters/compile-filters.ts';
import { resolveLists } from './lists/resolve-lists.ts';
import type { ListSection, Model, ModelSection } from './model.ts';
import { resolvePageRules } from './page-rules/resolve-page-rules.ts';

/** What is faulty is reported and left out, so there is a model to lint even after errors. */
export function buildModel(project: Project, diagnostics: Diagnostic[]): Model {
  const configs = filesOfKind(project, 'config');
  const settings = compileSettings({ configs, trust: filesOfKind(project, 'trust').at(-1) }, diagnostics);
  const filters = compileFilters(filesOfKind(project, 'filters'), diagnostics);
  const parameters = new ParameterChecker(filters, diagnostics);
  const lists = resolveLists(project.files, diagnostics);
  const sections = project.files.flatMap((file): ModelSection | ModelSection[] => {
    if (file.kind === 'actions') return resolveActionsFile(file, parameters, diagnostics);
    const list = lists.get(file);
    return list ? withPageRules(list, diagnostics) : [];
  });
  return { project, settings, sections, filters: { filters, redirects: parameters.redirects } };
}

function withPageRules(list: ListSection, diagnostics: Diagnostic[]): ListSection {
  const { rules, skipped } = resolvePageRules(list.file, diagnostics);
  const total = new Map(list.skipped);
  for (const [heading, count] of skipped) total.set(heading, (total.get(heading) ?? 0) + count);
  return { ...list, pageRules: rules, skipped: total };
}
