import type { ExplainedMatch as Rule } from '../../../runtime/engine/ruleset.ts';
import { withoutListName } from './list-reasons.ts';

interface ActionList {
  readonly actions: Rule['actions'];
  /** Equal for two lists that differ only in the name of a file. They are numbered from 0. */
  readonly meaning: number;
}

/** Gives equal actions one and the same list, so that a long header is not kept once for each pattern. */
export class ActionLists {
  private readonly byText = new Map<string, ActionList>();
  private readonly meanings = new Map<string, number>();

  share(actions: Rule['actions']): ActionList {
    const text = actions.join(' ');
    const known = this.byText.get(text);
    if (known) return known;
    const unnamed = withoutListName(text);
    const list = { actions, meaning: this.meanings.get(unnamed) ?? this.meanings.size };
    this.meanings.set(unnamed, list.meaning);
    this.byText.set(text, list);
    return list;
  }
}

/** What many rules in a row have in common. */
type Common = Pick<Rule, 'file' | 'testsPath'> & { readonly list: ActionList };

/** The rules of one side, without an object for each. Only those that differ are ever shown. */
export class RuleColumns {
  readonly patterns: string[] = [];
  private readonly lines: number[] = [];
  private readonly commons: Common[] = [];

  constructor(rules: Iterable<Rule>, lists: ActionLists) {
    let common: Common | undefined;
    for (const { file, line, pattern, actions, testsPath } of rules) {
      const list = lists.share(actions);
      if (common?.list !== list || common.file !== file || common.testsPath !== testsPath)
        common = { file, testsPath, list };
      this.patterns.push(pattern);
      this.lines.push(line);
      this.commons.push(common);
    }
  }

  get length(): number {
    return this.patterns.length;
  }

  actionsAt(index: number): ActionList {
    return this.commons[index].list;
  }

  at(index: number): Rule {
    const { file, testsPath, list } = this.commons[index];
    return { file, line: this.lines[index], pattern: this.patterns[index], actions: list.actions, testsPath };
  }
}
