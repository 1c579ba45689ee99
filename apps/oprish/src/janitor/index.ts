import { setTimeout as sleep } from 'node:timers/promises';
import { failOverdue } from '../commands/answering';
import type { Context } from '../context';
import { creditChatting, payAwards } from '../credit/chores';
import { removePeersVisitors, seeVisitorsOut } from '../erasure/visitors';
import { purgeReactions } from '../messages/reaction-removal';
import { purgePosts } from '../posts/purging';
import type { Chore } from './chore';
import {
  checkTransientFiles,
  eraseUnverified,
  forgetAddresses,
  forgetInteractions,
  forgetKeys,
  forgetProofs,
  forgetSends,
  pruneAuditLog,
  pruneEvents,
} from './expiry';
import {
  finishErasure,
  purgeChannels,
  purgeEmojis,
  purgeMessages,
  purgeRoles,
  purgeSpheres,
  sweepChannels,
} from './leftovers';

/** So that one large job holds up neither the others nor a shutdown. */
const ROUND_MS = 3000;
const MAX_REST_MS = 50;

const CHORES: Chore[] = [
  pruneEvents,
  forgetAddresses,
  forgetInteractions,
  forgetKeys,
  forgetProofs,
  forgetSends,
  pruneAuditLog,
  checkTransientFiles,
  eraseUnverified,
  finishErasure,
  purgeMessages,
  sweepChannels,
  purgeChannels,
  purgeEmojis,
  purgeRoles,
  purgeSpheres,
  ...[
    failOverdue,
    purgeReactions,
    purgePosts,
    payAwards,
    creditChatting,
    seeVisitorsOut,
    removePeersVisitors,
  ].map(
    (step): Chore =>
      ({ database }) =>
        step(database),
  ),
];

/** Removes what has expired, or was left for later. Any number of processes may do so at once. */
export async function tidyUp(context: Context): Promise<void> {
  const deadline = performance.now() + ROUND_MS;
  for (let chores = CHORES; chores.length > 0 && performance.now() < deadline;) {
    const unfinished = [];
    for (const chore of chores) {
      const started = performance.now();
      if (!(await chore(context))) continue;
      unfinished.push(chore);
      // Leaves at least half of the turns' time to those who are waiting for an answer.
      await sleep(Math.min(performance.now() - started, MAX_REST_MS));
    }
    chores = unfinished;
  }
  await context.files.loose.collect();
}
