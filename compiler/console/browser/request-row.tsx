import { useState } from 'preact/hooks';
import type { LoggedRequest, QuickRuleKind } from '../api-types.ts';
import { hostOf, patternFor, QUICK_RULES, siteOf, targetOf } from '../quick-rules.ts';
import { formatBytes, formatClock } from './format.ts';
import { Place } from './parts.tsx';
import { ActionButton, useRuleActions } from './rule-actions.tsx';

const URL_PARTS = /^(\w+:\/\/)?([^/]*)(.*)$/s;

export function RequestRow({ request }: { request: LoggedRequest }) {
  const [open, setOpen] = useState(false);
  const { time, client, method, url, page, type, outcome, rule, failure } = request;
  const [, scheme, host, path] = URL_PARTS.exec(url) ?? [];
  const [kind, verb] = outcome === 'blocked' ? (['allow', 'Allow'] as const) : (['block', 'Block'] as const);
  // A tunnel does not say which page it is for, and a blocked one is hardly a site of its own.
  const hasSite = method !== 'CONNECT' || outcome !== 'blocked';
  return (
    <>
      <tr class={`request ${outcome}`}>
        <td class="time">{formatClock(time)}</td>
        <td class="client">{client}</td>
        <td class="outcome">
          <span class={`badge ${outcome}`}>{outcome}</span>
        </td>
        <td class="address">
          <button type="button" class="url" aria-expanded={open} onClick={() => setOpen(!open)}>
            {scheme}
            <b>{host}</b>
            {path}
          </button>
          <div class="note">
            {[method !== 'GET' && method, type?.replace(',', ' or '), page && `from ${page}`]
              .filter(Boolean)
              .join(' · ')}
          </div>
        </td>
        <td class="rule">
          {rule ? (
            <>
              <code>{rule.pattern}</code>
              <Place {...rule} />
            </>
          ) : (
            failure && <span class="note">{failure}</span>
          )}
        </td>
        <td class="buttons">
          {outcome !== 'local' && (
            <div>
              <RuleButton request={request} kind={kind} text={verb} label={`${verb} ${url}`} />
              {hasSite && (
                <RuleButton
                  request={request}
                  kind="pause"
                  text="Pause on this site"
                  label={`Pause on this site, ${siteOf(request)}`}
                />
              )}
            </div>
          )}
        </td>
      </tr>
      {open && (
        <tr class="details">
          <td colSpan={6}>
            <Details request={request} />
            {outcome !== 'local' && <WholeHostButton request={request} kind={kind} verb={verb} />}
          </td>
        </tr>
      )}
    </>
  );
}

interface RuleButtonProps {
  readonly request: LoggedRequest;
  readonly kind: QuickRuleKind;
  readonly text: string;
  readonly label?: string;
  readonly wholeHost?: boolean;
}

/** Once it has written its rule, it offers to undo it. */
function RuleButton({ request, kind, text, label, wholeHost }: RuleButtonProps) {
  const { written, add, undo } = useRuleActions();
  const order = { kind, request, wholeHost };
  const key = [request.time, request.id, kind, wholeHost].join();
  const rule = written.get(key);
  if (rule) return <ActionButton class={kind} text="Undo" label={`Undo: ${label ?? text}`} run={() => undo(rule)} />;
  const title = `Writes ${QUICK_RULES[kind].actions} ${patternFor(order) ?? ''}`;
  return <ActionButton class={kind} text={text} label={label} title={title} run={() => add(key, order)} />;
}

function WholeHostButton({ request, kind, verb }: { request: LoggedRequest; kind: QuickRuleKind; verb: string }) {
  const target = targetOf(request);
  if (target === undefined) return null;
  return <RuleButton request={request} kind={kind} text={`${verb} all of ${hostOf(target)}`} wholeHost />;
}

function Details({ request }: { request: LoggedRequest }) {
  const { method, url, protocol, page, rule, status, bytes, seconds, failure, skippedFilters } = request;
  const facts = Object.entries({
    Request: `${method} ${url} ${protocol}`,
    Page: page,
    Rule: rule?.pattern,
    Answer: `${status}, ${formatBytes(bytes)} in ${Math.round(seconds * 1000)} ms`,
    Failure: failure,
    'Skipped filters': skippedFilters?.map(({ name, reason }) => `${name} (${reason})`).join(', '),
  }).filter(([, value]) => value);
  return (
    <dl>
      {facts.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
