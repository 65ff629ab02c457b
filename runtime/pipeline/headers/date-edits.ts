import { formatHeaderDate, parseHeaderDate, secondsOf } from '../../message/dates.ts';
import { headerValue } from '../../message/head.ts';
import type { Environment } from '../exchange/exchange.ts';
import { isKeyword } from '../exchange/keyword.ts';
import { leadingInteger } from '../exchange/leading-integer.ts';
import { type HeaderEdit, remove } from './edit.ts';

export function hideIfModifiedSince(parameter: string): HeaderEdit {
  if (isKeyword(parameter, 'block')) return remove;
  const range = leadingInteger(parameter) * 60;
  return moveDate('If-Modified-Since', (date, environment) => date + randomPartOf(range, environment));
}

export function overwriteLastModified(parameter: string): HeaderEdit {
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
function moveDate(name: string, move: (date: number, environment: Environment) => number): HeaderEdit {
  return (line, { exchange }) => {
    const date = parseHeaderDate(headerValue(line));
    return date === undefined ? undefined : `${name}: ${formatHeaderDate(move(date, exchange.environment))}`;
  };
}

/** From one second up to the whole range, in the range's direction. */
function randomPartOf(range: number, environment: Environment): number {
  return Math.sign(range) * (Math.floor(environment.random() * Math.abs(range)) + 1);
}
