import type { Actions } from '../../runtime/engine/actions/table.ts';
import type { Ruleset } from '../../runtime/engine/ruleset.ts';
import { decidingRule } from '../tools/report/deciding-rule.ts';
import { ApiError, CONFLICT, UNPROCESSABLE } from './api-error.ts';
import type { FileEntry, QuickRule, QuickRuleKind, QuickRuleOrder, WrittenRule } from './api-types.ts';
import { explainRequest } from './decisions.ts';
import { patternFor, targetOf } from './quick-rules.ts';
import type { RuleFiles } from './rule-files.ts';
import { findWrittenRules, withoutRule, withRule } from './written-rules.ts';

/** For each kind of rule, the action that it sets, and whether that is to be on. */
const GOALS: Readonly<Record<QuickRuleKind, readonly [action: keyof Actions, on: boolean]>> = {
  allow: ['block', false],
  block: ['block', true],
  pause: ['block', false],
  exempt: ['https-inspection', false],
};
const TAG_PATTERN = /^(?:NO-RE(?:QUEST|SPONSE)-)?TAG:/i;

/** The one-click rules in the user's own actions file. */
export class OwnRules {
  constructor(private readonly files: RuleFiles) {}

  /** Newest first. */
  async list(): Promise<WrittenRule[]> {
    const own = this.files.list().find((file) => file.own);
    const content = own && (await this.files.read(own.path).catch(() => undefined));
    return own && content ? writtenIn(own, content.text).reverse() : [];
  }

  /** Writes the rule only if it has the effect that was asked for. */
  async add(order: QuickRuleOrder): Promise<WrittenRule> {
    const own = this.ownFile();
    const pattern = patternFor(order);
    if (pattern === undefined) throw new ApiError(UNPROCESSABLE, 'No pattern can name the host of this request.');
    if (order.kind === 'allow') refuseUnliftable(order);
    const rule = { kind: order.kind, pattern };
    const today = new Date().toLocaleDateString('sv');
    const { text } = await this.files.change(
      own.path,
      (current) => withRule(withoutRule(current.text, rule) ?? current.text, rule, today),
      (ruleset) => checkEffect(ruleset, order, own),
    );
    return writtenIn(own, text).at(-1) as WrittenRule;
  }

  async remove(rule: QuickRule): Promise<void> {
    const own = this.ownFile();
    await this.files.change(own.path, ({ text }) => {
      const without = withoutRule(text, rule);
      if (without === undefined) throw new ApiError(CONFLICT, `${own.name} no longer has this rule as it was written.`);
      return without;
    });
  }

  private ownFile(): FileEntry {
    const own = this.files.list().find((file) => file.own);
    if (own) return own;
    const advice = 'Make an empty user.action, and name it last: "actionsfile user.action" in a config.';
    throw new ApiError(UNPROCESSABLE, `There is no actions file to write the rule into. ${advice}`);
  }
}

function writtenIn({ name }: FileEntry, text: string): WrittenRule[] {
  return findWrittenRules(text).map(({ kind, pattern, date, line }) => ({ kind, pattern, date, line, file: name }));
}

function refuseUnliftable({ request: { rule } }: QuickRuleOrder): void {
  if (rule === undefined) {
    const message = 'The trust file or limit-connect refused this request. Change that in the editor.';
    throw new ApiError(UNPROCESSABLE, message);
  }
  if (TAG_PATTERN.test(rule.pattern)) {
    const why = `${rule.file}:${rule.line} blocks by a tag, which overrules every URL pattern.`;
    throw new ApiError(UNPROCESSABLE, `${why} Pause on the site, or change that rule.`);
  }
}

function checkEffect(ruleset: Ruleset, { kind, request }: QuickRuleOrder, own: FileEntry): void {
  const target = targetOf(request);
  if (target === undefined) return;
  const [action, on] = GOALS[kind];
  const { actions, matches } = explainRequest(ruleset, target, request);
  if ((actions[action] !== undefined) === on) return;
  const pause = decidingRule(matches, 'pause-blocking');
  const other = (on && pause) || decidingRule(matches, action);
  const advice =
    other === pause ? 'Undo that pause first.' : `Change that rule, or put ${own.name} last in the config.`;
  const place = other ? `${other.file}:${other.line}` : 'another rule';
  throw new ApiError(UNPROCESSABLE, `Nothing was written, since ${place} would overrule it. ${advice}`);
}
