import type { PcreFault, PcreFlags } from '../pcre/ast.ts';
import { parsePcre } from '../pcre/parse-pcre.ts';
import { type DiagnosticKind, quote } from '../source/diagnostic.ts';
import type { LineFailure } from '../source/line-parser.ts';
import type { Fragment } from '../source/logical-lines.ts';
import type { Range } from '../source/source-text.ts';
import type { Job, JobOptions, Replacement } from './ast.ts';
import { FILTER_SYNTAX_CODES } from './codes.ts';
import { JobSplitter } from './job-splitter.ts';
import { ReplacementParser } from './replacement-parser.ts';
import { STICKY_VARIABLE } from './variables.ts';

export interface JobFault {
  readonly kind: DiagnosticKind;
  readonly range: Range;
  readonly message: string;
  readonly hint?: string;
}

const SHORTEST_JOB = 's///'.length;

// One parser for each setting of the options, made on first use.
const splitters: JobSplitter[] = [];
const replacementParsers: ReplacementParser[] = [];

/** `dynamic` says whether the job's filter reads variables. */
export function parseJob(line: Fragment, dynamic: boolean): { job: Job; legacyUse?: PcreFault } | { fault: JobFault } {
  splitters[Number(dynamic)] ??= new JobSplitter(dynamic);
  const fields = splitters[Number(dynamic)].split(line);
  if ('failure' in fields) return { fault: splitFault(line, fields.failure) };

  const options = parseOptions(fields.node.options);
  const regex = parsePcre(fields.node.regex, flagsOf(options), dynamic ? STICKY_VARIABLE : undefined);
  if ('fault' in regex) {
    const { range, message, unsupported } = regex.fault;
    return { fault: { kind: FILTER_SYNTAX_CODES[unsupported ? 'unsupportedJob' : 'badJobRegex'], range, message } };
  }

  const replacement = parseReplacement(fields.node.replacement, dynamic, options.literal);
  const fault = missingGroup(replacement, regex.pattern.groupCount);
  if (fault) return { fault };
  const { text, start, end } = line;
  const job: Job = { kind: 'Job', text, delimiter: text[1], regex: regex.pattern, replacement, options, start, end };
  return { job, legacyUse: regex.legacyUse };
}

/** Privoxy's test, which it also puts to lines that are no jobs: a `D` after the last copy of the second byte. */
export function asksForVariables({ text }: Fragment): boolean {
  return text.length > SHORTEST_JOB && text.includes('D', text.lastIndexOf(text[1]) + 1);
}

function parseOptions({ text, start, end }: Fragment): JobOptions {
  const [global, literal, dynamic] = [text.includes('g'), text.includes('T'), text.includes('D')];
  return { kind: 'JobOptions', text, global, literal, dynamic, ignored: text.replace(/[gimsxUTD]/g, ''), start, end };
}

function flagsOf({ text }: JobOptions): PcreFlags {
  return {
    ignoreCase: text.includes('i'),
    multiline: text.includes('m'),
    dotAll: text.includes('s'),
    extended: text.includes('x'),
    ungreedy: text.includes('U'),
  };
}

function parseReplacement(fragment: Fragment, dynamic: boolean, literal: boolean): Replacement {
  const setting = 2 * Number(dynamic) + Number(literal);
  replacementParsers[setting] ??= new ReplacementParser({ dynamic, literal });
  return replacementParsers[setting].parse(fragment);
}

function splitFault(line: Fragment, { found, range }: LineFailure): JobFault {
  const kind = FILTER_SYNTAX_CODES.badJob;
  if (!/^s\W/.test(line.text)) {
    const hint = 'a job has the form s/regex/replacement/options, and a comment starts with #';
    return { kind, range: line, message: `${quote(line.text)} is not a job`, hint };
  }
  const delimiter = quote(line.text[1]);
  if (found) {
    const hint = 'put a backslash before each one that is part of the text, or choose another delimiter';
    return { kind, range, message: `the delimiter ${delimiter} occurs more than three times`, hint };
  }
  const hint = 'a # in a job is written \\#, and a job goes on to the next line only after a \\';
  return { kind, range, message: `the job ends before its third ${delimiter}`, hint };
}

function missingGroup({ parts }: Replacement, groupCount: number): JobFault | undefined {
  for (const part of parts) {
    if (part.kind !== 'ReplacementReference' || typeof part.target !== 'number' || part.target <= groupCount) continue;
    const hint =
      part.target > 9
        ? 'all the digits after $ count: write $1\\x30 for group 1 and a 0'
        : 'write \\$ for a dollar sign';
    return {
      kind: FILTER_SYNTAX_CODES.missingGroup,
      range: part,
      message: `the regex has no group ${part.target}`,
      hint,
    };
  }
  return undefined;
}
