import { useEffect, useRef, useState } from 'preact/hooks';

/** Runs `task` at once, and again `ms` after each run, while the page is visible. */
export function usePolling(task: () => Promise<void>, ms: number): void {
  const latest = useRef(task);
  latest.current = task;
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    let stopped = false;
    const run = async (first: boolean): Promise<void> => {
      if (first || !document.hidden) await latest.current();
      if (!stopped) timer = setTimeout(() => run(false), ms);
    };
    void run(true);
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [ms]);
}

interface ViewRoute {
  readonly view: string;
  readonly query: URLSearchParams;
}

function currentRoute(): ViewRoute {
  const [view, query] = location.hash.slice(1).split(/\?(.*)/s);
  return { view, query: new URLSearchParams(query) };
}

/** The view and its parameters, from an address such as `#editor?file=user.action&line=3`. */
export function useRoute(): ViewRoute {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const update = (): void => setRoute(currentRoute());
    addEventListener('hashchange', update);
    return () => removeEventListener('hashchange', update);
  }, []);
  return route;
}

export const linkTo = (view: string, query: Record<string, string>): string => `#${view}?${new URLSearchParams(query)}`;
