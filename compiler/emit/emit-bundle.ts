import type { KeyObject } from 'node:crypto';
import type { StoredFilters } from '../../runtime/engine/bundle/filter-section.ts';
import type { FilterSection } from '../../runtime/engine/filters/program.ts';
import type { RuleFile, Sections } from '../../runtime/engine/format/format.ts';
import type { ProjectFile } from '../load/load-project.ts';
import type { ListRules, Model } from '../model/model.ts';
import { writeContainer } from './container.ts';
import { pack } from './pack.ts';
import { pageRuleSection, pageRulesNeedSuffixes } from './page-rule-section.ts';
import { ruleSections } from './rule-sections.ts';
import { storedFormat } from './to-record.ts';

export interface EmitOptions {
  readonly serial?: number;
  readonly revision?: string;
  readonly withSources?: boolean;
  readonly signingKey?: KeyObject;
}

export async function emitBundle(model: Model, options: EmitOptions = {}): Promise<Uint8Array> {
  const { serial = 0, revision, withSources, signingKey } = options;
  const { files } = model.project;
  const sections: Sections = {
    settings: pack(model.settings),
    filters: packFilters(model.filters),
    ...ruleSections(model),
  };
  const pageRules = pageRuleSection(model);
  if (pageRules) sections['page-rules'] = pageRules;
  const lists = model.sections.filter((section) => section.kind === 'list');
  if (lists.some(({ rules }) => needPublicSuffixes(rules)) || pageRulesNeedSuffixes(model)) {
    sections.suffixes = (await import('../model/lists/public-suffix-list.ts')).publicSuffixSection();
  }
  // A config may hold passwords, and no page shows a list.
  if (withSources)
    sections.sources = pack(files.map(({ kind, source }) => (/config|list/.test(kind) ? null : source.text)));
  return writeContainer({ serial, revision, files: files.map(describeFile) }, sections, signingKey);
}

function packFilters({ filters, redirects }: FilterSection): Uint8Array {
  const stored: StoredFilters = {
    filters: filters.map((filter) => ({ ...filter, jobs: pack(filter.jobs) })),
    redirects,
  };
  return pack(stored);
}

function needPublicSuffixes(rules: ListRules): boolean {
  const hasEntity = (domains?: readonly string[]): unknown => domains?.some((domain) => domain.endsWith('*'));
  for (const { thirdParty, pages, notPages, hosts, notHosts } of rules.conditions()) {
    if (thirdParty !== undefined || [pages, notPages, hosts, notHosts].some(hasEntity)) return true;
  }
  return false;
}

function describeFile(file: ProjectFile): RuleFile {
  const { name, kind, allows } = file;
  return { name, kind, format: file.kind === 'list' ? storedFormat(file.ast.format) : undefined, allows };
}
