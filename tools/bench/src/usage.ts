import { readFileSync } from 'node:fs';

/** A process's resident memory in bytes: now, or the most that it has ever been. */
export function residentBytes(pid: number, field: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) * 1024;
}

/** The processor time that these processes have had so far, over all their threads. */
export function cpuSeconds(pids: number[]): number {
  const ticks = pids.flatMap(
    (pid) =>
      readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11, 13) ?? [],
  );
  return ticks.reduce((sum, each) => sum + Number(each), 0) / 100;
}
