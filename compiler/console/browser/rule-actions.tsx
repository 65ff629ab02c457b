// Writing and undoing one-click rules, and the message that tells how that went.
import { createContext } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { QuickRule, QuickRuleOrder, WrittenRule } from '../api-types.ts';
import { QUICK_RULES } from '../quick-rules.ts';
import { call, messageOf } from './client.ts';
import { Place } from './parts.tsx';

const TUNNEL_CAVEAT =
  'Without HTTPS inspection the proxy cannot tell which other hosts this site loads. Allow those one by one.';

type Message = { written: WrittenRule; caveat?: string } | { text: string; isError?: boolean };

interface RuleActions {
  readonly message: Message | undefined;
  /** The rules that this page has written and not undone, by the key of the button that wrote them. */
  readonly written: ReadonlyMap<string, WrittenRule>;
  /** Counts the changes, for the views that show rules. */
  readonly changes: number;
  add(key: string, order: QuickRuleOrder): Promise<void>;
  undo(rule: QuickRule): Promise<void>;
  show(message: Message | undefined): void;
}

export const RuleActionsContext = createContext<RuleActions>(undefined as never);
export const useRuleActions = (): RuleActions => useContext(RuleActionsContext);

export function useRuleActionsState(): RuleActions {
  const [message, show] = useState<Message | undefined>(undefined);
  const [written, setWritten] = useState<ReadonlyMap<string, WrittenRule>>(new Map());
  const [changes, setChanges] = useState(0);
  const attempt = async (progress: string, change: () => Promise<Message>): Promise<void> => {
    show({ text: progress });
    show(await change().catch((error) => ({ text: messageOf(error), isError: true })));
    setChanges((count) => count + 1);
  };
  return {
    message,
    written,
    changes,
    show,
    add: (key, order) =>
      attempt('Applying the rule…', async () => {
        const rule = await call('addRule', order);
        setWritten((before) => new Map(before).set(key, rule));
        const isPausedTunnel = order.kind === 'pause' && order.request.method === 'CONNECT';
        return { written: rule, caveat: isPausedTunnel ? TUNNEL_CAVEAT : undefined };
      }),
    undo: ({ kind, pattern }) =>
      attempt('Removing the rule…', async () => {
        await call('removeRule', { kind, pattern });
        const others = ([, rule]: [string, QuickRule]) => rule.kind !== kind || rule.pattern !== pattern;
        setWritten((before) => new Map([...before].filter(others)));
        return { text: 'Undone. The rule has been removed.' };
      }),
  };
}

interface ActionButtonProps {
  readonly text: string;
  /** The accessible name, which starts with `text`. */
  readonly label?: string;
  readonly title?: string;
  readonly class?: string;
  run(): Promise<unknown>;
}

/** Ignores clicks while its action runs. It is not disabled, since it would then lose the keyboard's focus. */
export function ActionButton({ text, label, run, ...attributes }: ActionButtonProps) {
  const [busy, setBusy] = useState(false);
  const onClick = (): void => {
    if (busy) return;
    setBusy(true);
    void run().finally(() => setBusy(false));
  };
  return (
    <button type="button" aria-label={label} aria-disabled={busy} onClick={onClick} {...attributes}>
      {text}
    </button>
  );
}

export function Toast() {
  const { message, show, undo } = useRuleActions();
  const isError = message !== undefined && 'text' in message && message.isError;
  return (
    <div class="toast-area" role="status">
      {message && (
        <div class={isError ? 'toast error' : 'toast'}>
          {'text' in message ? (
            <p>{message.text}</p>
          ) : (
            <>
              <p>
                {QUICK_RULES[message.written.kind].verb} <code>{message.written.pattern}</code> in{' '}
                <Place {...message.written} />
                {message.caveat && <span class="note caveat">{message.caveat}</span>}
              </p>
              <ActionButton text="Undo" run={() => undo(message.written)} />
            </>
          )}
          <button type="button" class="quiet" aria-label="Dismiss" onClick={() => show(undefined)}>
            ×
          </button>
        </div>
      )}
    </div>
  );
}
