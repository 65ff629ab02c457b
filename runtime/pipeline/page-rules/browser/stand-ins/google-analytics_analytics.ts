import { callBack, globals, itemsOf, type Loose, methods, noop } from '../support/page-globals.ts';

/** Also stands in for Google Tag Manager. Pages often wait for one of their callbacks before they follow a link. */
export default function googleAnalytics(): void {
  const name = `${globals.GoogleAnalyticsObject ?? 'ga'}`;
  const tracker = methods('get set send');
  const ga = (...parameters: unknown[]): void => {
    const last = parameters[parameters.length - 1];
    const named = parameters.indexOf('hitCallback');
    if (named >= 0) callBack(parameters[named + 1]);
    else if (typeof last === 'function') callBack(last, tracker);
    else callBack((last as Loose | undefined)?.hitCallback);
  };
  const queued = itemsOf((globals[name] as Loose | undefined)?.q) as ArrayLike<unknown>[];
  const finders = { create: () => tracker, getByName: () => tracker, getAll: () => [tracker] };
  globals[name] = Object.assign(ga, finders, { remove: noop, loaded: true });
  for (const parameters of queued) ga(...Array.from(parameters));

  const dataLayer = globals.dataLayer as (unknown[] & { hide?: Loose }) | undefined;
  if (!dataLayer) return;
  callBack(dataLayer.hide?.end);
  if (!Array.isArray(dataLayer)) return;
  const acknowledge = (item: unknown): void => {
    const callback = (item as Loose | null)?.eventCallback;
    if (callback) setTimeout(() => callBack(callback), 1);
  };
  dataLayer.forEach(acknowledge);
  const { push } = dataLayer;
  dataLayer.push = (...items) => {
    items.forEach(acknowledge);
    return push.apply(dataLayer, items);
  };
}
