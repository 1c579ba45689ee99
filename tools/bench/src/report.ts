export interface Finding {
  work: string;
  unit: string;
  ours: number;
  peer?: { name: string; value: number };
  /** A bound on the ratio to the peer, or on our own figure when there is no peer. */
  target?: { atLeast: number } | { atMost: number };
}

export type Benchmark = () => AsyncIterable<Finding>;

const ROUNDS = 3;

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;

/** Measures each contender in turn, several times over, so that drift hits all of them alike. */
export async function inTurns<Contender, Result>(
  contenders: Contender[],
  measure: (contender: Contender) => Promise<Result>,
): Promise<Result[][]> {
  const results = contenders.map((): Result[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, contender] of contenders.entries()) results[at]?.push(await measure(contender));
  }
  return results;
}

const figure = (value: number): string =>
  value.toLocaleString('en', { maximumSignificantDigits: 3 });

export function formatFinding({ work, unit, ours, peer, target }: Finding): string {
  const judged = peer ? ours / peer.value : ours;
  let line = `${work}: ${figure(ours)} ${unit}`;
  if (peer) line += `, ${peer.name} ${figure(peer.value)} = ${judged.toFixed(2)}×`;
  if (!target) return line;
  const isMet = 'atLeast' in target ? judged >= target.atLeast : judged <= target.atMost;
  const bound = 'atLeast' in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`;
  return `${line}  (target ${bound}: ${isMet ? 'met' : 'MISSED'})`;
}
