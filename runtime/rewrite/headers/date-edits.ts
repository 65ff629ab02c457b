import { headerValue } from '../../http/message.ts';
import type { Environment } from '../exchange.ts';
import { leadingInteger } from '../leading-integer.ts';
import { formatHeaderDate, parseHeaderDate, secondsOf } from './dates.ts';
import { type Edit, isKeyword, remove } from './edit.ts';

export function hideIfModifiedSince(parameter: string): Edit {
  if (isKeyword(parameter, 'block')) return remove;
  const range = leadingInteger(parameter) * 60;
  return moveDate('If-Modified-Since', (date, environment) => date + randomPartOf(range, environment));
}

export function overwriteLastModified(parameter: string): Edit {
  if (isKeyword(parameter, 'block')) return remove;
  if (isKeyword(parameter, 'reset-to-request-time')) {
    return (_, { exchange }) => `Last-Modified: ${formatHeaderDate(secondsOf(exchange.environment.now()))}`;
  }
  if (!isKeyword(parameter, 'randomize')) return (line) => line;
  return moveDate(
    'Last-Modified',
    (date, environment) => date + randomPartOf(secondsOf(environment.now()) - date, environment),
  );
}

/** A date that cannot be read could hold anything, so its line goes. */
function moveDate(name: string, move: (date: number, environment: Environment) => number): Edit {
  return (line, { exchange }) => {
    const date = parseHeaderDate(headerValue(line));
    return date === undefined ? undefined : `${name}: ${formatHeaderDate(move(date, exchange.environment))}`;
  };
}

/** From one second up to the whole range, in the range's direction. */
function randomPartOf(range: number, environment: Environment): number {
  return Math.sign(range) * (Math.floor(environment.random() * Math.abs(range)) + 1);
}
