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

/** Where a sanction stands among the messages of an event stream. */
export const SANCTION = Symbol('SANCTION');

export interface RaceRecord {
  /** The channel's history at the end, oldest first. */
  stored: string[];
  /** What a witness heard, on one unbroken connection. */
  stream: (string | typeof SANCTION)[];
  /** All that the sanctioned user tried to send. */
  theirs: string[];
  /** All that anyone began to send after the sanction was acknowledged. */
  late: string[];
  /** The sanctioned user's listeners, if the sanction takes the channel out of their sight. */
  blinded: Heard[][];
}

/** Every way in which something got past a sanction. */
export function breachesIn({ stored, stream, theirs, late, blinded }: RaceRecord): string[] {
  if (!stream.includes(SANCTION)) return ['the sanction is not in the event stream'];
  const before = new Set(stream.slice(0, stream.indexOf(SANCTION)));
  const faultOf = (message: string): string | undefined => {
    if (late.includes(message)) return `${message}, sent after the sanction was acknowledged`;
    return before.has(message) ? undefined : `${message}, which is ordered after the sanction`;
  };
  const faultsOf = (who: string, messages: Heard[]): string[] =>
    messages.flatMap((message) => {
      const fault = message !== RESYNC && faultOf(message);
      return fault ? `${who} ${fault}` : [];
    });
  return [
    ...faultsOf(
      'the sanctioned user stored',
      stored.filter((each) => theirs.includes(each)),
    ),
    ...blinded.flatMap((heard, at) => faultsOf(`sanctioned listener ${at} heard`, heard)),
  ];
}
