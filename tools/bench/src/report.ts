export interface Finding {
  work: string;
  unit: string;
  ours: number;
  peer?: { name: string; value: number };
  /** A bound on the ratio to the peer, or on our own figure when there is no peer. */
  target?: { atLeast: number } | { atMost: number };
  /** How often it was measured. The figure is the median, unless it `isWorst`. */
  rounds: number;
  isWorst?: boolean;
  /** What else was seen, which has no target. */
  detail?: string;
}

export type Benchmark = () => AsyncIterable<Finding>;

export const ROUNDS = 3;

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;

/** Measures each contender in turn, several times over, so that drift hits all of them alike. */
export async function inTurns<Contender, Result>(
  contenders: Contender[],
  measure: (contender: Contender) => Promise<Result>,
  rounds = ROUNDS,
): Promise<Result[][]> {
  const results = contenders.map((): Result[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, contender] of contenders.entries()) results[at]?.push(await measure(contender));
  }
  return results;
}

export const figure = (value: number): string =>
  value.toLocaleString('en', { maximumSignificantDigits: 3 });

const judged = ({ ours, peer }: Finding): number => (peer ? ours / peer.value : ours);

export function isMissed(finding: Finding): boolean {
  const [{ target }, value] = [finding, judged(finding)];
  // Negated, so that a figure which is no number misses.
  return !!target && !('atLeast' in target ? value >= target.atLeast : value <= target.atMost);
}

export function formatFinding(finding: Finding): string {
  const { work, unit, ours, peer, target, rounds, isWorst, detail } = finding;
  let line = `${work}: ${figure(ours)} ${unit}`;
  if (peer) line += `, ${peer.name} ${figure(peer.value)} = ${judged(finding).toFixed(2)}×`;
  if (detail) line += `; ${detail}`;
  line += rounds === 1 ? ' [1 round]' : ` [${isWorst ? 'worst' : 'median'} of ${rounds} rounds]`;
  if (!target) return line;
  const bound = 'atLeast' in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`;
  return `${line}  (target ${bound}: ${isMissed(finding) ? 'MISSED' : 'met'})`;
}
