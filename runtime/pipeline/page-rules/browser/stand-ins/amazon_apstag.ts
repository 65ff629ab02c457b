import { callBack, globalObject, itemsOf, methods } from '../support/page-globals.ts';

export default function amazonApstag(): void {
  const apstag = globalObject('apstag');
  const fetchBids = (_?: unknown, callback?: unknown): void => callBack(callback, []);
  const queued = itemsOf(apstag._Q) as [command: string, parameters: ArrayLike<unknown>][];
  Object.assign(apstag, methods('init setDisplayBids rpa upa dpa'), { fetchBids, targetingKeys: () => [], _Q: [] });
  for (const [command, parameters] of queued) if (command === 'f') fetchBids(parameters[0], parameters[1]);
}
