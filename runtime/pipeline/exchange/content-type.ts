import type { Actions } from '../../engine/actions/table.ts';

const EVENT_STREAM = /text\/event-stream/i;

/** Privoxy's test, on the whole Content-Type line and in exactly this letter case. */
export function isFilterableText(line: string): boolean {
  return (line.includes('text/') && !line.includes('plain')) || line.includes('xml') || line.includes('script');
}

export function isGif(line: string): boolean {
  return line.includes('image/gif') && !isFilterableText(line);
}

/** Such a body has no end to wait for. */
export function isEventStream(line: string): boolean {
  return EVENT_STREAM.test(line.split(';', 1)[0]);
}

/** Whether any action is on that reads response bodies. */
export function filtersContent(actions: Actions): boolean {
  return (actions.filter ?? actions['external-filter'] ?? actions['deanimate-gifs']) !== undefined;
}
