import { readFileSync } from 'node:fs';

/** For Node itself, the log, the admin port, look-ups, bundles, and connections that are being refused. */
const RESERVED = { least: 40, share: 1 / 8, most: 1024 };
/** Windows has no limit of this kind. */
const ASSUMED_LIMIT = 65536;
const FEWEST_USABLE = 8;

/** Node raises the soft limit to the hard one as it starts, so this is all that the process can have. */
function descriptorLimit(): number {
  try {
    return Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? ASSUMED_LIMIT);
  } catch {
    const report = process.report.getReport() as { userLimits?: { open_files?: { soft?: unknown } } };
    return Number(report.userLimits?.open_files?.soft) || ASSUMED_LIMIT;
  }
}

/** How many file descriptors the connections of this process may take. */
export function usableDescriptors(): number {
  const limit = descriptorLimit();
  const reserved = Math.min(RESERVED.most, RESERVED.least + Math.floor(limit * RESERVED.share));
  return Math.max(FEWEST_USABLE, limit - reserved);
}
