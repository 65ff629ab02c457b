import { type Diagnostic, diagnose, quote } from '../../../grammar/source/diagnostic.ts';
import type { Word } from '../../../grammar/source/nodes.ts';
import type { SourceText } from '../../../grammar/source/source-text.ts';
import { ACTIONS, type ActionDefinition, type ActionName } from '../../../runtime/engine/actions/table.ts';
import type { FilterProgram, FilterSection, RedirectProgram } from '../../../runtime/engine/filters/program.ts';
import { parseForwardOverride } from '../../../runtime/message/route.ts';
import { MODEL_CODES as CODES } from '../codes.ts';
import { compileRedirectJob } from '../filters/redirect-job.ts';
import { fitsSchema } from '../fits-schema.ts';
import { nearest } from '../nearest.ts';

const NAMES_A_FILTER = /(?:^|-)(?:filter|tagger)$/;
/** Looking for a near miss reads every name, so a flood of missing filters gets only the first few. */
const MAX_SUGGESTIONS = 50;

/** Checks the parameters of the actions that are switched on, and compiles those that are substitutions. */
export class ParameterChecker {
  private readonly filters: readonly FilterProgram[];
  private readonly defined: ReadonlySet<string>;
  private readonly diagnostics: Diagnostic[];
  private readonly redirectJobs = new Map<string, RedirectProgram>();
  private suggestions = 0;

  constructor(filters: readonly FilterProgram[], diagnostics: Diagnostic[]) {
    this.filters = filters;
    this.defined = new Set(filters.map(({ kind, name }) => `${kind} ${name}`));
    this.diagnostics = diagnostics;
  }

  get redirects(): FilterSection['redirects'] {
    return [...this.redirectJobs];
  }

  check(source: SourceText, action: ActionName, parameter: Word): void {
    const fault = schemaFault(source, action, parameter) ?? this.meaningFault(source, action, parameter);
    if (fault) this.diagnostics.push(fault);
  }

  private meaningFault(source: SourceText, action: ActionName, parameter: Word): Diagnostic | undefined {
    if (NAMES_A_FILTER.test(action)) return this.missingFilter(source, action, parameter);
    if (action === 'forward-override') return routeFault(source, parameter);
    if (action === 'redirect' && parameter.text.startsWith('s') && !this.redirectJobs.has(parameter.text)) {
      const job = compileRedirectJob(source, parameter, this.diagnostics);
      if (job) this.redirectJobs.set(parameter.text, job);
    }
    return undefined;
  }

  private missingFilter(source: SourceText, action: ActionName, parameter: Word): Diagnostic | undefined {
    if (this.defined.has(`${action} ${parameter.text}`)) return undefined;
    const kind = action === 'external-filter' ? CODES.missingCommand : CODES.missingFilter;
    const message = `no ${action.toUpperCase()} is named ${quote(parameter.text)}`;
    const hint = this.suggestions++ < MAX_SUGGESTIONS ? this.suggestFilter(action, parameter.text) : undefined;
    return diagnose(source, kind, parameter, message, hint ? { hint } : {});
  }

  private suggestFilter(action: ActionName, name: string): string | undefined {
    if (this.filters.length === 0) return 'no filter file is among the inputs';
    const otherKind = this.filters.find((filter) => filter.name === name)?.kind;
    if (otherKind) return `it is a ${otherKind.toUpperCase()}, which "+${otherKind}" runs`;
    const candidates = this.filters.filter(({ kind }) => kind === action).map((filter) => filter.name);
    const near = nearest(name, candidates);
    return near && `did you mean ${quote(near)}?`;
  }
}

function schemaFault(source: SourceText, action: ActionName, parameter: Word): Diagnostic | undefined {
  const { parameter: rule }: ActionDefinition = ACTIONS[action];
  if (!rule || fitsSchema(rule.schema, parameter.text)) return undefined;
  if (rule.otherwise === 'error') {
    return diagnose(source, CODES.badParameter, parameter, `the parameter of ${action} must be ${rule.expected}`);
  }
  const message = `the parameter of ${action} should be ${rule.expected}; as it is, ${rule.otherwise.warning}`;
  return diagnose(source, CODES.oddParameter, parameter, message);
}

function routeFault(source: SourceText, parameter: Word): Diagnostic | undefined {
  const result = parseForwardOverride(parameter.text);
  if ('route' in result) return undefined;
  if (result.fault === 'syntax') return diagnose(source, CODES.badParameter, parameter, result.message);
  return diagnose(source, CODES.oddParameter, parameter, `${result.message}; requests under this rule get a 503`);
}
