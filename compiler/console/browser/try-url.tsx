import type { Text } from '@codemirror/state';
import { useEffect, useRef, useState } from 'preact/hooks';
import { TYPE } from '../../../runtime/engine/lists/resource-type.ts';
import type { Preview, PreviewDecision } from '../api-types.ts';
import { call, messageOf } from './client.ts';
import { Card, Place } from './parts.tsx';

const DELAY_MS = 400;

/** Shows what the text in the editor would do to a URL. */
export function TryUrl({ path, doc, changed }: { path: string; doc: Text; changed: boolean }) {
  const [request, setRequest] = useState({ url: '', page: '', type: '' });
  const [result, setResult] = useState<Preview | string | undefined>(undefined);
  const [busy, setBusy] = useState(false);
  const previous = useRef<Promise<unknown>>(Promise.resolve());

  useEffect(() => {
    let isWanted = true;
    const ask = async (): Promise<void> => {
      if (!isWanted) return;
      const answer = await call('preview', { path, text: doc.toString(), ...request }).catch(messageOf);
      if (!isWanted) return;
      setResult(answer);
      setBusy(false);
    };
    const isEmpty = request.url.trim() === '';
    setBusy(!isEmpty);
    if (isEmpty) return setResult(undefined);
    // Each preview costs a compile, so one that is outdated before it starts is skipped.
    const timer = setTimeout(() => {
      previous.current = previous.current.then(ask);
    }, DELAY_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [path, doc, request]);

  const field = (name: keyof typeof request) => ({
    value: request[name],
    onInput: ({ currentTarget: { value } }: { currentTarget: { value: string } }) =>
      setRequest((before) => ({ ...before, [name]: value })),
  });
  return (
    <Card title="Try a URL">
      <div class="fields">
        <label class="wide">
          URL
          <input
            placeholder="https://ads.example/banner.js"
            spellcheck={false}
            autocapitalize="off"
            {...field('url')}
          />
        </label>
        <label>
          From the page
          <input placeholder="none" spellcheck={false} autocapitalize="off" {...field('page')} />
        </label>
        <label>
          Type
          <select {...field('type')}>
            <option value="">unknown</option>
            {Object.keys(TYPE).map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
      </div>
      <div class="preview" aria-live="polite" aria-busy={busy}>
        {result === undefined && (
          <p class="note">{busy ? 'Compiling…' : 'See what the text in the editor would do, before you save it.'}</p>
        )}
        {typeof result === 'string' && <p class="note error">{result}</p>}
        {typeof result === 'object' && <Result preview={result} changed={changed} />}
      </div>
    </Card>
  );
}

const verdictOf = ({ block }: PreviewDecision): string => (block === undefined ? 'Not blocked' : 'Blocked');

function Result({ preview: { draft, saved }, changed }: { preview: Preview; changed: boolean }) {
  const differs = verdictOf(draft) !== verdictOf(saved);
  return (
    <>
      <p class="verdict">
        <span class={`badge ${draft.block === undefined ? 'forwarded' : 'blocked'}`}>{verdictOf(draft)}</span>{' '}
        {draft.block}
      </p>
      {changed && differs && <p class="note">Until you save, it is {verdictOf(saved).toLowerCase()}.</p>}
      {draft.tunnel && <p class="note">This host is not inspected, so the proxy sees neither the path nor the page.</p>}
      <h3>Matching rules, in order</h3>
      {draft.matches.length === 0 && <p class="note">None.</p>}
      <ol class="matches">
        {draft.matches.map((match) => (
          <li key={`${match.file}:${match.line}`}>
            <Place {...match} /> <code>{match.pattern}</code>
            <div class="note">{match.actions.join(' ')}</div>
          </li>
        ))}
      </ol>
      {draft.actions.length > 0 && (
        <>
          <h3>Final actions</h3>
          <pre>{draft.actions.join('\n')}</pre>
        </>
      )}
    </>
  );
}
