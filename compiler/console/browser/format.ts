const AGE_UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });
const SHORT_CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'short', hourCycle: 'h23' });

export const formatCount = (count: number): string => count.toLocaleString('en');
export const formatClock = (time: string): string => CLOCK.format(new Date(time));
export const formatMinute = (time: number): string => SHORT_CLOCK.format(time);
export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_500 ? `${Math.round(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatAge(time: number): string {
  const age = Date.now() - time;
  const unit = AGE_UNITS.find(([, length]) => age >= length);
  return unit ? `${counted(Math.floor(age / unit[1]), unit[0])} ago` : 'just now';
}
