import { setTimeout as sleep } from 'node:timers/promises';
import { PERMISSIONS } from '@eludris/todel';
import { HUGE, type BigSphere } from './big';
import { waitFinding, type Disturbance } from './bystander';
import { Refusal, request } from './members';
import { ROUNDS, type Finding } from './report';
import { onBothEngines, setStage, type Stage } from './stage';

interface Edit {
  name: string;
  /** The request, which changes something else for each `n`. */
  call(big: BigSphere, n: number): [method: string, path: string, body: object];
  /** What a member without roles must hear, and something that it holds. */
  proof(big: BigSphere, n: number): [op: string, text: string];
}

const RENAME: Edit = {
  name: 'rename a channel',
  call: ({ id, open }, n) => [
    'PATCH',
    `/spheres/${id}/channels/${open[0] ?? 0}`,
    { name: `new-${n}` },
  ],
  proof: (_, n) => ['SPHERE_CHANNEL_UPDATE', `new-${n}`],
};
const RECOLOUR: Edit = {
  name: 'recolour a role',
  call: ({ id, roles }, n) => [
    'PATCH',
    `/spheres/${id}/roles/${roles[0] ?? 0}`,
    { colour: `#00000${n}` },
  ],
  proof: (_, n) => ['ROLE_UPDATE', `#00000${n}`],
};
const HIDE: Edit = {
  name: 'hide a channel',
  call: ({ open }, n) => [
    'PUT',
    `/channels/${open[n + 1] ?? 0}/permissions/default`,
    { allow: 0, deny: PERMISSIONS.ViewChannel },
  ],
  proof: ({ open }, n) => ['SPHERE_CHANNEL_DELETE', `${open[n + 1] ?? 0}`],
};
const EMPOWER: Edit = {
  name: 'give a role a permission',
  call: ({ id, roles }, n) => [
    'PATCH',
    `/spheres/${id}/roles/${roles[n] ?? 0}`,
    { allow: PERMISSIONS.ManageMessages },
  ],
  proof: (_, n) => ['ROLE_UPDATE', `"role ${n + 1}"`],
};

/** The moderator's edits are checked against escalation, which the owner's need not be. */
const ACTORS = ['moderator', 'owner'] as const;

/** Gives the rounds that succeeded, for each edit and each actor. */
async function* makeEdits({ instance, big, watch }: Stage, edits: Edit[]) {
  const witness = await instance.openGateway(
    `/v0.4?members=lazy&token=${await big.witness.token()}`,
  );
  await witness.next('AUTHENTICATED');
  for (const edit of edits) {
    for (const [at, actor] of ACTORS.entries()) {
      const rounds: Disturbance[] = [];
      for (let n = at * ROUNDS; n < (at + 1) * ROUNDS; n++) {
        const [op, text] = edit.proof(big, n);
        const work = async () => {
          await request(instance, big[actor], ...edit.call(big, n));
          while (!JSON.stringify(await witness.next(op)).includes(text));
        };
        try {
          rounds.push(await watch(work));
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          console.error(`  ${error.message}`);
          break;
        }
      }
      yield { work: `${edit.name} as the ${actor}`, rounds };
    }
  }
}

export const bigEdits = onBothEngines(async function* (engine) {
  const stage = await setStage(engine);
  yield {
    ...waitFinding('Big at rest', [await stage.watch(() => sleep(1000))]),
    target: undefined,
  };
  for await (const { work, rounds } of makeEdits(stage, [RENAME, RECOLOUR, HIDE, EMPOWER])) {
    if (rounds.length < ROUNDS) throw new Error(`Could not ${work}`);
    yield waitFinding(`Big: ${work}`, rounds);
  }
});

export async function* hugeEdits(): AsyncIterable<Finding> {
  const stage = await setStage('MariaDB', HUGE);
  for await (const { work, rounds } of makeEdits(stage, [RENAME, RECOLOUR])) {
    const name = `25,000 members, 500 channels, 40 roles: ${work}, MariaDB`;
    const target = { atLeast: ROUNDS };
    yield {
      work: name,
      unit: `of ${ROUNDS} tries succeed`,
      ours: rounds.length,
      target,
      rounds: 1,
    };
    if (rounds.length > 0) yield { ...waitFinding(name, rounds), target: undefined };
  }
}
