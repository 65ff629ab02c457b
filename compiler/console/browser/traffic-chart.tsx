import type { TrafficBucket } from '../api-types.ts';
import { counted, formatCount, formatMinute } from './format.ts';

const BARS_PER_LABEL = 12;

/** The least of 2, 4, 6, 8, 10, 20, 40… that holds `highest`, so that the middle line is a round number too. */
function scaleFor(highest: number): number {
  const step = 2 * 10 ** Math.floor(Math.log10(Math.max(1, highest / 1.0001)));
  return Math.max(1, Math.ceil(highest / step)) * step;
}

/** Stacked bars, drawn with plain boxes so that they fit any width. */
export function TrafficChart({ buckets }: { buckets: readonly TrafficBucket[] }) {
  const scale = scaleFor(Math.max(...buckets.map(({ requests }) => requests)));
  const sum = (key: 'requests' | 'blocked'): number => buckets.reduce((total, bucket) => total + bucket[key], 0);
  const height = (count: number) => ({ height: count > 0 ? `max(2px, ${(100 * count) / scale}%)` : 0 });
  const summary = `${counted(sum('requests'), 'request')} since ${formatMinute(buckets[0].time)}, ${sum('blocked')} of them blocked`;
  return (
    <>
      <div class="chart" role="img" aria-label={summary}>
        <div class="scale">
          {[scale, scale / 2, 0].map((count) => (
            <span key={count}>{formatCount(count)}</span>
          ))}
        </div>
        <div class="bars">
          {buckets.map(({ time, requests, blocked }) => (
            <div key={time} title={`${formatMinute(time)}: ${counted(requests, 'request')}, ${blocked} blocked`}>
              <i class="passed" style={height(requests - blocked)} />
              <i class="blocked" style={height(blocked)} />
            </div>
          ))}
        </div>
        <div class="times">
          {buckets
            .filter((_, index) => index % BARS_PER_LABEL === 0)
            .map(({ time }) => (
              <span key={time}>{formatMinute(time)}</span>
            ))}
        </div>
      </div>
      <p class="legend">
        <span>
          <i class="passed" /> {formatCount(sum('requests') - sum('blocked'))} not blocked
        </span>
        <span>
          <i class="blocked" /> {formatCount(sum('blocked'))} blocked
        </span>
      </p>
    </>
  );
}
