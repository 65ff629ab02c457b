import { useEffect, useReducer, useRef, useState } from 'preact/hooks';
import type { FileEntry } from '../api-types.ts';
import { CallError, call, messageOf } from './client.ts';
import { linkTo } from './hooks.ts';
import { isChanged, type OpenFile, OpenFiles, problemsOf } from './open-files.ts';
import { Card } from './parts.tsx';
import { TryUrl } from './try-url.tsx';

const MAX_LISTED_PROBLEMS = 20;
const CONFLICT = 409;

/** It stays mounted while another view shows, so that no unsaved text is lost. `query` is absent meanwhile. */
export function EditorPanel({ query }: { query: URLSearchParams | undefined }) {
  const [, redraw] = useReducer((count: number, _: undefined) => count + 1, 0);
  const [files] = useState(() => new OpenFiles(() => redraw(undefined)));
  const [entries, setEntries] = useState<readonly FileEntry[]>([]);
  const [error, setError] = useState<unknown>(undefined);
  const [saving, setSaving] = useState(false);
  const host = useRef<HTMLDivElement>(null);
  const file = files.current;

  useEffect(() => {
    host.current?.append(files.view.dom);
    addEventListener('beforeunload', (event) => [...files.byPath.values()].some(isChanged) && event.preventDefault());
  }, [files]);

  useEffect(() => {
    let isWanted = true;
    const open = async (wanted: URLSearchParams): Promise<void> => {
      const all = await call('files');
      setEntries(all);
      const entry =
        all.find(({ path, name }) => path === wanted.get('path') || name === wanted.get('file')) ??
        files.current?.entry ??
        all.find(({ own }) => own) ??
        all[0];
      await files.open(entry, () => isWanted);
      if (isWanted && wanted.has('line')) files.goToLine(Number(wanted.get('line')) || 1);
    };
    if (query) open(query).then(() => setError(undefined), setError);
    return () => {
      isWanted = false;
    };
  }, [files, query]);

  async function save(): Promise<void> {
    if (file === undefined || saving || !isChanged(file)) return;
    setSaving(true);
    await files
      .save(file)
      .then(() => call('files'))
      .then((all) => {
        setEntries(all);
        setError(undefined);
      }, setError);
    setSaving(false);
  }

  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      if (!query || event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void save();
    };
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  });

  const revert = (): unknown => file && files.revert(file).then(() => setError(undefined), setError);
  const changed = file !== undefined && isChanged(file);
  const labelOf = ({ path, name }: FileEntry): string => {
    const open = files.byPath.get(path);
    return open && isChanged(open) ? `${name} (unsaved)` : name;
  };

  return (
    <div hidden={!query}>
      <div class="view-head">
        <h1>Editor</h1>
      </div>
      <div class="editor-layout">
        <section class="card flush" aria-label="File">
          <div class="toolbar">
            <select
              aria-label="File to edit"
              value={file?.entry.path}
              onChange={(event) => location.assign(linkTo('editor', { path: event.currentTarget.value }))}
            >
              {entries.map((entry) => (
                <option key={entry.path} value={entry.path}>
                  {labelOf(entry)}
                </option>
              ))}
            </select>
            <span class="note grow" role="status">
              {file && describe(file, saving)}
            </span>
            <button type="button" aria-disabled={!changed} onClick={() => changed && revert()}>
              Revert
            </button>
            <button type="button" class="primary" aria-disabled={!changed || saving} onClick={save}>
              Save
            </button>
          </div>
          {error !== undefined && (
            <p class="notice error" role="alert">
              {messageOf(error)}
              {error instanceof CallError &&
                error.status === CONFLICT &&
                ' Copy your changes, and revert to load that version.'}
            </p>
          )}
          <div class="editor" ref={host} />
        </section>
        {file && query && (
          <div>
            <Problems file={file} goToLine={(line) => files.goToLine(line)} />
            <TryUrl path={file.entry.path} doc={file.state.doc} changed={changed} />
          </div>
        )}
      </div>
    </div>
  );
}

function describe(file: OpenFile, saving: boolean): string {
  if (file.entry.readOnly) return 'Subscribed, so read-only';
  if (saving) return 'Saving…';
  return isChanged(file) ? 'Unsaved changes' : 'Saved';
}

function Problems({ file, goToLine }: { file: OpenFile; goToLine(line: number): void }) {
  const problems = problemsOf(file).sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
  return (
    <Card title="Problems">
      {problems.length === 0 && <p class="note">None found.</p>}
      <ul class="problems">
        {problems.slice(0, MAX_LISTED_PROBLEMS).map(({ from, line, severity, message }) => (
          <li key={`${from} ${message}`}>
            <button type="button" class={severity} onClick={() => goToLine(line)}>
              <b>
                Line {line}, {severity}
              </b>{' '}
              {message}
            </button>
          </li>
        ))}
      </ul>
      {problems.length > MAX_LISTED_PROBLEMS && <p class="note">The others are marked in the text.</p>}
    </Card>
  );
}
