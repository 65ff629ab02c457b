import type { ActionsFile } from './actions/ast.ts';
import { parseActionsSource } from './actions/parse-actions.ts';
import type { ConfigFile } from './config/ast.ts';
import { parseConfigSource } from './config/parse-config.ts';
import type { FilterFile } from './filters/ast.ts';
import { parseFilterSource } from './filters/parse-filters.ts';
import type { ListFile } from './lists/ast.ts';
import { parseListSource } from './lists/parse-list.ts';
import type { ParseResult } from './source/diagnostic.ts';
import { type ParseOptions, SourceText } from './source/source-text.ts';
import type { TrustFile } from './trust/ast.ts';
import { parseTrustSource } from './trust/parse-trust.ts';

export type * from './actions/ast.ts';
export type * from './config/ast.ts';
export type * from './filters/ast.ts';
export type * from './lists/ast.ts';
export type * from './lists/page-rules/ast.ts';
export type * from './patterns/ast.ts';
export type * from './pcre/ast.ts';
export type { Diagnostic } from './source/diagnostic.ts';
export type { BadLine, Comment, Word } from './source/nodes.ts';
export type { AstNode, FileNode, NodeKind, NodeOf } from './tree/node.ts';
export { type Visitor, visit } from './tree/visit.ts';
export type * from './trust/ast.ts';
export type { ParseOptions, ParseResult };

/** Takes text or bytes. A bad line becomes a node and a diagnostic, and is never thrown. */
type Parse<Ast> = (input: string | Uint8Array, options?: ParseOptions) => ParseResult<Ast>;

const parserFor =
  <Ast>(parse: (source: SourceText) => ParseResult<Ast>): Parse<Ast> =>
  (input, options) =>
    parse(new SourceText(input, options?.file));

export const parseActions: Parse<ActionsFile> = parserFor(parseActionsSource);
export const parseFilters: Parse<FilterFile> = parserFor(parseFilterSource);
export const parseConfig: Parse<ConfigFile> = parserFor(parseConfigSource);
export const parseTrust: Parse<TrustFile> = parserFor(parseTrustSource);
/** For a hosts file, a list of domains or a list in Adblock syntax. */
export const parseList: Parse<ListFile> = parserFor(parseListSource);
