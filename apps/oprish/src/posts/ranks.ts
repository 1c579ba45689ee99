/** Stored lists are in the order of these, so a change to one needs a migration that works them out again. */
import { timeOfId, type Id } from '@eludris/todel';

/** Ten times the score makes up for this many seconds of age. */
const SECONDS_PER_TENFOLD = 45_000;
/** For a bound that holds with a confidence of 90%. */
const Z = 1.28;

/** It changes only with a vote, as newer posts start higher and none decays. */
export const hotnessOf = (id: Id, score: number): number =>
  timeOfId(id) / 1000 +
  Math.sign(score) * Math.round(SECONDS_PER_TENFOLD * Math.log10(1 + Math.abs(score)));

/**
 * In millionths, 1 less the lower bound of Wilson's interval for the share of up votes. One up vote
 * is assumed, so that a comment without votes comes before one that was voted down.
 */
export function doubtOf(ups: number, downs: number): number {
  const count = ups + downs + 1;
  const share = (ups + 1) / count;
  const margin = Z * Math.sqrt((share * (1 - share) + Z ** 2 / (4 * count)) / count);
  const bound = (share + Z ** 2 / (2 * count) - margin) / (1 + Z ** 2 / count);
  return Math.round((1 - bound) * 1_000_000);
}
