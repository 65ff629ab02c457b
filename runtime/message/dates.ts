const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const WEEKDAY = '(?:(?:mon|fri|sun)(?:day)?|tue(?:sday)?|wed(?:nesday)?|thu(?:rsday)?|sat(?:urday)?)';
const MONTH = `(?<month>${MONTHS.join('|')})[a-z]*`;
const DAY = '(?<day>\\d\\d?)';
const TIME = '(?<hours>\\d\\d?):(?<minutes>\\d\\d?):(?<seconds>\\d\\d?)';

/** The forms that Privoxy reads. It takes every time for GMT, and ignores what follows it. */
const DATE_FORMS = [
  `${WEEKDAY}, *${DAY} *${MONTH} *(?<year>\\d{4}) *${TIME}`,
  `${WEEKDAY}, *${DAY}-${MONTH}-(?<year>\\d{4}|\\d\\d?) +${TIME}`,
  `${WEEKDAY} *${MONTH} *${DAY} +${TIME} +(?<year>\\d{4})`,
].map((form) => new RegExp(`^${form}`, 'i'));

/** The last second that a header's four digits of year can name. */
const LATEST = Date.UTC(9999, 11, 31, 23, 59, 59) / 1000;
const EARLIEST = Date.UTC(1900, 0) / 1000;

/** Seconds since 1970. */
export function parseHeaderDate(text: string): number | undefined {
  for (const form of DATE_FORMS) {
    const fields = form.exec(text)?.groups;
    if (fields) return toSeconds(fields);
  }
  return undefined;
}

function toSeconds(fields: Record<string, string>): number | undefined {
  const [written, day, hours, minutes, seconds] = ['year', 'day', 'hours', 'minutes', 'seconds'].map((name) =>
    Number(fields[name]),
  );
  const year = fields.year.length > 2 ? written : written + (written < 69 ? 2000 : 1900);
  if (year < 1900 || day < 1 || day > 31 || hours > 23 || minutes > 59 || seconds > 61) return undefined;
  return Date.UTC(year, MONTHS.indexOf(fields.month.toLowerCase()), day, hours, minutes, seconds) / 1000;
}

/** `Mon, 21 Dec 2026 04:15:49 GMT`, from seconds since 1970. */
export function formatHeaderDate(seconds: number): string {
  return new Date(Math.min(Math.max(seconds, EARLIEST), LATEST) * 1000).toUTCString();
}

/** `Mon, 21-Dec-2026 04:15:49 GMT`, the form that cookies have. */
export function formatCookieDate(seconds: number): string {
  return formatHeaderDate(seconds).replace(/(\d) (\w+) /, '$1-$2-');
}

export function secondsOf(milliseconds: number): number {
  return Math.floor(milliseconds / 1000);
}
