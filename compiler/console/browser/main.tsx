import { render } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { signOut } from './client.ts';
import { EditorPanel } from './editor-view.tsx';
import { useRoute } from './hooks.ts';
import { OverviewView } from './overview-view.tsx';
import { useRequestFeed } from './request-feed.ts';
import { RequestsView } from './requests-view.tsx';
import { RuleActionsContext, Toast, useRuleActionsState } from './rule-actions.tsx';

const VIEWS = ['Requests', 'Overview', 'Editor'];

function App() {
  const route = useRoute();
  const feed = useRequestFeed();
  const ruleActions = useRuleActionsState();
  const view = VIEWS.find((name) => name.toLowerCase() === route.view) ?? VIEWS[0];
  const editorWasOpened = useRef(false);
  editorWasOpened.current ||= view === 'Editor';
  useEffect(() => {
    document.title = `${view} · Privet console`;
    ruleActions.show(undefined);
  }, [view]);

  return (
    <RuleActionsContext.Provider value={ruleActions}>
      <header>
        <span class="brand">
          <svg viewBox="0 0 16 16" aria-hidden="true">
            <path d="M2 14C1 6 6 1 15 1c0 9-5 14-13 13z" fill="currentColor" />
            <path d="M1 15 11 5" stroke="var(--card)" />
          </svg>
          Privet
        </span>
        <nav aria-label="Views">
          {VIEWS.map((name) => (
            <a key={name} href={`#${name.toLowerCase()}`} aria-current={name === view ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <button type="button" class="quiet" onClick={signOut}>
          Sign out
        </button>
      </header>
      <main>
        {feed.error !== undefined && (
          <p class="notice error" role="alert">
            {feed.error}
          </p>
        )}
        {feed.log?.reloadError && (
          <p class="notice error" role="alert">
            <b>The last reload failed,</b> so the earlier rules are still in force. <code>{feed.log.reloadError}</code>
          </p>
        )}
        {view === 'Requests' && <RequestsView key={String(route.query)} feed={feed} query={route.query} />}
        {view === 'Overview' && <OverviewView />}
        {editorWasOpened.current && <EditorPanel query={view === 'Editor' ? route.query : undefined} />}
        <Toast />
      </main>
    </RuleActionsContext.Provider>
  );
}

render(<App />, document.getElementById('app') as HTMLElement);
