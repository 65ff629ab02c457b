import { asOwnCode } from './natives.ts';
import { matcher, negatableMatcher } from './patterns.ts';
import { sourceOf, wrap } from './wrap.ts';

type Timer = 'setTimeout' | 'setInterval';

export function preventTimer(timer: Timer, pattern = '', delay = ''): void {
  if (!pattern && !delay) return;
  const matches = negatableMatcher(pattern);
  const negated = delay[0] === '!';
  const [from, to = from] = delay.slice(negated ? 1 : 0).split('-');
  const [least, most] = [from ? parseInt(from, 10) : 0, to ? parseInt(to, 10) : Infinity];
  const isInRange = (given: unknown): boolean => {
    const milliseconds = +(given as number) || 0;
    return !delay || (milliseconds >= least && milliseconds <= most) !== negated;
  };
  wrap(window, timer, (parameters, proceed) => {
    if (asOwnCode(() => isInRange(parameters[1]) && matches(sourceOf(parameters[0])))) parameters[0] = () => {};
    return proceed();
  });
}

export function adjustTimer(timer: Timer, pattern = '', delay = '', factor = ''): void {
  const matches = matcher(pattern);
  const numberOr = (value: number, otherwise: number): number => (Number.isFinite(value) ? value : otherwise);
  const wanted = numberOr(parseInt(delay, 10), 1000);
  const scale = Math.min(Math.max(numberOr(parseFloat(factor), 0.05), 0.001), 50);
  wrap(window, timer, (parameters, proceed) => {
    const given = parameters[1] as number;
    if ((delay === '*' || given === wanted) && asOwnCode(() => matches(sourceOf(parameters[0])))) {
      parameters[1] = given * scale;
    }
    return proceed();
  });
}
