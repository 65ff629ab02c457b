import type { TagPattern, UrlPattern } from '../patterns/ast.ts';
import type { BadLine, Comment, Word } from '../source/nodes.ts';
import type { Range } from '../source/source-text.ts';

export interface ActionsFile extends Range {
  readonly kind: 'ActionsFile';
  readonly blocks: readonly (SettingsBlock | DescriptionBlock | AliasBlock | Section | BadLine)[];
  readonly comments: readonly Comment[];
}

/** `{{settings}}`. The `header` of this block and the next two is the whole line. */
export interface SettingsBlock extends Range {
  readonly kind: 'SettingsBlock';
  readonly header: Word;
  /** A `Word` is a line that Privoxy ignores. */
  readonly lines: readonly (VersionSetting | Word)[];
}

/** `for-privoxy-version=3.0.34` */
export interface VersionSetting extends Range {
  readonly kind: 'VersionSetting';
  readonly version: Word;
}

export interface DescriptionBlock extends Range {
  readonly kind: 'DescriptionBlock';
  readonly header: Word;
  readonly lines: readonly Word[];
}

export interface AliasBlock extends Range {
  readonly kind: 'AliasBlock';
  readonly header: Word;
  readonly lines: readonly (AliasDefinition | BadLine)[];
}

/** `name = actions` */
export interface AliasDefinition extends Range {
  readonly kind: 'AliasDefinition';
  readonly name: Word;
  readonly actions: readonly ActionUse[];
}

export interface Section extends Range {
  readonly kind: 'Section';
  readonly header: SectionHeader | BadLine;
  readonly patterns: readonly (UrlPattern | TagPattern | BadLine)[];
}

/** `{ +block{Banner.} -filter }` */
export interface SectionHeader extends Range {
  readonly kind: 'SectionHeader';
  readonly actions: readonly ActionUse[];
}

/** An action or an alias: only the compiler can tell which. */
export interface ActionUse extends Range {
  readonly kind: 'ActionUse';
  /** With its sign, since a sign is just part of an alias's name. */
  readonly name: Word;
  /** What stands between the braces, trimmed, with `\}` undone. */
  readonly parameter?: Word;
}
