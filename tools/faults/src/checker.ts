/** What a listener was given: message contents, and each time that it was told to start afresh. */
export const RESYNC = Symbol('RESYNC');
export type Heard = string | typeof RESYNC;

export interface RunRecord {
  /** The channel's history at the end, oldest first. */
  stored: string[];
  acknowledged: string[];
  /** Answered 503 and never sent again. */
  refused: string[];
  /** Each listener was there before the first message, and until after the last. */
  listeners: Heard[][];
}

function listenerViolation(heard: Heard[], stored: string[]): string | undefined {
  let next = 0;
  let mayJump = false;
  for (const item of heard) {
    if (item === RESYNC) {
      mayJump = true;
      continue;
    }
    const at = stored.indexOf(item);
    if (at < 0) return `heard ${item}, which is not stored`;
    if (at < next) return `heard ${item} twice or out of order`;
    if (at > next && !mayJump) return `missed ${stored[next] ?? ''} without being told`;
    [next, mayJump] = [at + 1, false];
  }
  return next < stored.length && !mayJump
    ? `missed ${stored[next] ?? ''} without being told`
    : undefined;
}

/** Every way in which a run broke the promise. */
export function violationsIn({ stored, acknowledged, refused, listeners }: RunRecord): string[] {
  const distinct = new Set(stored);
  return [
    ...(distinct.size < stored.length ? ['a message is stored twice'] : []),
    ...acknowledged
      .filter((each) => !distinct.has(each))
      .map((each) => `${each} was acknowledged and is not stored`),
    ...refused
      .filter((each) => distinct.has(each))
      .map((each) => `${each} was refused and is stored`),
    ...listeners.flatMap((heard, at) => {
      const violation = listenerViolation(heard, stored);
      return violation ? `listener ${at} ${violation}` : [];
    }),
  ];
}
