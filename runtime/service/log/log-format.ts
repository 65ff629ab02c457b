import { displayText } from '../../base/byte-string.ts';
import { CONTROL_CHARACTERS } from '../../base/control-characters.ts';
import type { AccessRecord } from '../../base/logger.ts';

/** A longer message is truncated. */
export const MAX_LOG_MESSAGE = 16 * 1024;

/** Makes whole lines. */
export interface LogFormat {
  message(label: string, message: string, now: Date): string;
  access(record: AccessRecord, now: Date): string;
}

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
/** Stands where Privoxy writes the thread's number. */
const PROCESS = process.pid.toString(16).padStart(8, '0');

const hex = (character: string, digits: number): string => character.charCodeAt(0).toString(16).padStart(digits, '0');
const asUnicodeEscape = (character: string): string => `\\u${hex(character, 4)}`;
const asEscape = (character: string): string =>
  character > '\xff' ? asUnicodeEscape(character) : `\\x${hex(character, 2)}`;
const pad = (value: number, digits = 2): string => String(value).padStart(digits, '0');
const clock = (now: Date): string => `${pad(now.getHours())}:${pad(now.getMinutes())}:${pad(now.getSeconds())}`;

function readable(message: string): string {
  const kept =
    message.length > MAX_LOG_MESSAGE ? `${message.slice(0, MAX_LOG_MESSAGE)}... [too long, truncated]` : message;
  return /[^\0-\xff]/.test(kept) ? kept : displayText(kept);
}

/** Escapes text so that it cannot start a new line or send commands to a terminal. */
export function logText(message: string): string {
  return readable(message).replace(CONTROL_CHARACTERS, asEscape);
}

/** Privoxy's log parser knows these words for a request that could not be read. */
const requestLine = ({ method, url, protocol }: AccessRecord): string =>
  method === '-' ? 'Invalid request' : `${method} ${url} ${protocol}`;

const text: LogFormat = {
  message(label, message, now) {
    const day = `${now.getFullYear()}-${pad(now.getMonth() + 1)}-${pad(now.getDate())}`;
    return `${day} ${clock(now)}.${pad(now.getMilliseconds(), 3)} ${PROCESS} ${label}: ${logText(message)}\n`;
  },
  access(record, now) {
    const { client, status, bytes } = record;
    const east = -now.getTimezoneOffset();
    const zone = `${east < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(east) / 60))}${pad(Math.abs(east) % 60)}`;
    const time = `${pad(now.getDate())}/${MONTHS[now.getMonth()]}/${now.getFullYear()}:${clock(now)} ${zone}`;
    return `${logText(client)} - - [${time}] "${logText(requestLine(record).replace(/["\\]/g, '\\$&'))}" ${status} ${bytes}\n`;
  },
};

const jsonLine = (now: Date, fields: object): string =>
  `${JSON.stringify({ time: now.toISOString(), pid: process.pid, ...fields }).replace(CONTROL_CHARACTERS, asUnicodeEscape)}\n`;

const json: LogFormat = {
  message: (label, message, now) =>
    jsonLine(now, { level: label.toLowerCase().split(' ')[0], message: readable(message) }),
  access(record, now) {
    const { client, status, bytes, outcome, page, rule, failure, skippedFilters } = record;
    const request = readable(requestLine(record));
    return jsonLine(now, {
      level: 'access',
      client,
      request,
      status,
      bytes,
      outcome,
      page,
      rule,
      failure,
      skippedFilters,
    });
  },
};

export const LOG_FORMATS = { text, json };
export type LogFormatName = keyof typeof LOG_FORMATS;
