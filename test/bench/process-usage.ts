// What a process uses, from Linux's /proc.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

function statusMegabytes(pid: number | undefined, field: string) {
  return Number(RegExp(`${field}:\\s+(\\d+)`).exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

export const residentMegabytes = (pid: number | undefined) => statusMegabytes(pid, 'VmRSS');
export const peakMegabytes = (pid: number | undefined) => statusMegabytes(pid, 'VmHWM');
export const openDescriptors = (pid: number | undefined) => fs.readdirSync(`/proc/${pid}/fd`).length;

/** The resident memory of a Node process that only waits. */
export async function emptyNodeMegabytes() {
  const child = spawn(process.execPath, ['-e', 'console.log(); setTimeout(() => {}, 60_000)']);
  await once(child.stdout, 'data');
  await sleep(500);
  const megabytes = residentMegabytes(child.pid);
  child.kill();
  return megabytes;
}

/** User and system time of all the threads of a process. Linux counts it in hundredths of a second. */
export function cpuSeconds(pid: number | undefined) {
  const fields = fs
    .readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}
