/** Chooses whose voices are forwarded, from the level that each packet states. Nothing is decoded. */
import { VOICE_SLOTS } from './layout';

/** A larger call hears fewer, which keeps its cost at a few streams for each listener. */
const SMALL_CALL = 32;
const LARGE_CALL_SLOTS = 4;

/** In decibels above silence, which is 127 below full scale. */
const SPEECH = 77;
const MARGIN = 6;
const FADE_PER_MS = 0.03;
const MIN_TURN_MS = 500;
const PAUSE_MS = 400;

export interface Voice<Owner> {
  readonly owner: Owner;
  loudness: number;
  heardAt: number;
  spokeAt: number;
  /** A fresh object each time that it gets a slot. */
  turn: { slot: number; since: number } | undefined;
}

export const voiceOf = <Owner>(owner: Owner): Voice<Owner> => ({
  owner,
  loudness: 0,
  heardAt: 0,
  spokeAt: -Infinity,
  turn: undefined,
});

const loudnessOf = ({ loudness, heardAt }: Voice<unknown>, now: number): number =>
  loudness - (now - heardAt) * FADE_PER_MS;

export class Speakers<Owner> {
  readonly slots = Array<Voice<Owner> | undefined>(VOICE_SLOTS).fill(undefined);
  private count = VOICE_SLOTS;

  constructor(private readonly onChange: () => void) {}

  fitTo(people: number): void {
    this.count = people > SMALL_CALL ? LARGE_CALL_SLOTS : VOICE_SLOTS;
    for (const voice of this.slots.slice(this.count)) if (voice) this.release(voice);
  }

  /** Afterwards the voice has a `turn` if it is to be heard. A packet without a level counts as speech. */
  hear(voice: Voice<Owner>, level: number | undefined, now: number): void {
    const strength = level === undefined ? SPEECH : 127 - level;
    voice.loudness = Math.max(strength, loudnessOf(voice, now));
    voice.heardAt = now;
    if (strength >= SPEECH) voice.spokeAt = now;
    if (voice.turn) return;
    const slot = this.slotFor(strength, now);
    if (slot < 0) return;
    const before = this.slots[slot];
    if (before) before.turn = undefined;
    this.slots[slot] = voice;
    voice.turn = { slot, since: now };
    this.onChange();
  }

  release(voice: Voice<Owner>): void {
    if (!voice.turn) return;
    this.slots[voice.turn.slot] = voice.turn = undefined;
    this.onChange();
  }

  speaking(now: number): Owner[] {
    return this.slots.flatMap((voice) =>
      voice && now - voice.spokeAt < PAUSE_MS ? [voice.owner] : [],
    );
  }

  private slotFor(strength: number, now: number): number {
    let [best, toBeat] = [-1, strength >= SPEECH ? strength - MARGIN : -Infinity];
    for (let slot = 0; slot < this.count; slot++) {
      const holder = this.slots[slot];
      if (!holder?.turn) return slot;
      const loudness = loudnessOf(holder, now);
      if (loudness < toBeat && now - holder.turn.since >= MIN_TURN_MS)
        [best, toBeat] = [slot, loudness];
    }
    return best;
  }
}
