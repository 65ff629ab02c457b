import { createHash } from 'node:crypto';
import { causeOf } from '../../runtime/base/error-cause.ts';
import { readUrl, withScheme } from '../../runtime/engine/decide.ts';
import type { Ruleset } from '../../runtime/engine/ruleset.ts';
import type { Target } from '../../runtime/message/target.ts';
import type { Administered } from '../../runtime/service/admin/admin-server.ts';
import type { Activity } from './activity.ts';
import { ApiError, UNPROCESSABLE } from './api-error.ts';
import type { Draft, Preview, QuickRuleKind, RequestSummary, RequestsUpdate } from './api-types.ts';
import { previewDecision } from './decisions.ts';
import { LanguageClient } from './language-client.ts';
import { overviewOf } from './overview.ts';
import { OwnRules } from './own-rules.ts';
import { QUICK_RULES } from './quick-rules.ts';
import type { Fields } from './request-body.ts';
import { RuleFiles } from './rule-files.ts';
import type { RunningRules } from './running-rules.ts';

const KINDS = Object.keys(QUICK_RULES) as QuickRuleKind[];
/** How long the rules of a draft are kept for the next URL that is tried on it. */
const DRAFT_LIFETIME_MS = 60_000;

/** What the pages can ask, by name. Each is a POST to `/api/NAME`, with JSON both ways. */
export type Api = ReturnType<typeof createApi>;

export function createApi(device: Administered, rules: RunningRules, activity: Activity) {
  const files = new RuleFiles(rules, () => device.reload());
  const ownRules = new OwnRules(files);
  const language = new LanguageClient(rules.request);
  const tryDraft = draftCompiler(files, rules);
  const draftIn = (fields: Fields): Draft => ({
    path: files.find(fields.text('path')).path,
    text: fields.text('text'),
  });

  async function overview() {
    await device.report();
    return overviewOf(device.status(), rules, activity, await ownRules.list());
  }

  return {
    async requests(fields: Fields): Promise<RequestsUpdate> {
      await device.report();
      const { epoch, log, details } = activity;
      const isInspected = (host: string): boolean =>
        rules.ruleset().actionsFor(tunnelTo(host)).on['https-inspection'] === true;
      return {
        epoch,
        requests: activity.since(fields.optionalText('epoch') === epoch ? fields.count('after') : 0),
        latest: log.latest,
        capacity: log.capacity,
        enabled: log.enabled,
        refusals: details.refusals().filter(({ host }) => isInspected(host)),
        reloadError: device.status().lastError,
      };
    },

    async resetLog(fields: Fields) {
      await device.report();
      activity.reset(fields.flag('enabled'));
    },

    overview,

    async updateLists() {
      await rules.lists.updateNow();
      await device.reload();
      return overview();
    },

    addRule: (fields: Fields) =>
      ownRules.add({
        kind: fields.oneOf('kind', KINDS),
        request: requestIn(fields.object('request')),
        wholeHost: fields.flag('wholeHost'),
      }),

    removeRule: (fields: Fields) =>
      ownRules.remove({ kind: fields.oneOf('kind', KINDS), pattern: fields.text('pattern') }),

    files: async () => files.list(),

    readFile: (fields: Fields) => files.read(fields.text('path')),

    saveFile: (fields: Fields) => files.save({ ...draftIn(fields), version: fields.text('version') }),

    async preview(fields: Fields): Promise<Preview> {
      const target = typedUrl(fields.text('url'));
      const page = fields.optionalText('page')?.trim();
      const request = { page: page && typedUrl(page).url, type: fields.optionalText('type') };
      const decide = (ruleset: Ruleset) => previewDecision(ruleset, target, request);
      return { draft: decide(await tryDraft(draftIn(fields))), saved: decide(rules.ruleset()) };
    },

    analyse: (fields: Fields) => language.analyse(draftIn(fields)),

    complete: (fields: Fields) =>
      language.complete(draftIn(fields), { line: fields.count('line'), character: fields.count('character') }),
  };
}

function requestIn(fields: Fields): RequestSummary {
  const rule = fields.has('rule') ? fields.object('rule') : undefined;
  return {
    url: fields.text('url'),
    method: fields.text('method'),
    page: fields.optionalText('page'),
    type: fields.optionalText('type'),
    rule: rule && { file: rule.text('file'), line: rule.count('line'), pattern: rule.text('pattern') },
  };
}

function tunnelTo(host: string): Target {
  const authority = `${host}:443`;
  return { url: authority, scheme: 'https', authority, host, port: 443, path: '/' };
}

function typedUrl(typed: string): Target {
  try {
    return readUrl(withScheme(typed.trim()));
  } catch (error) {
    throw new ApiError(UNPROCESSABLE, `Privet ${causeOf(error)}.`);
  }
}

/** Compiles a draft, and keeps the latest result while neither the draft nor the rules in force change. */
function draftCompiler(files: RuleFiles, rules: RunningRules): (draft: Draft) => Promise<Ruleset> {
  let latest: { key: string; base: Ruleset; result: Promise<Ruleset> } | undefined;
  const expiry = setTimeout(() => {
    latest = undefined;
  }, DRAFT_LIFETIME_MS).unref();
  return (draft) => {
    const key = createHash('sha256').update(`${draft.path}\0${draft.text}`).digest('hex');
    const base = rules.ruleset();
    if (latest?.key !== key || latest.base !== base) latest = { key, base, result: files.try(draft) };
    expiry.refresh();
    return latest.result;
  };
}
