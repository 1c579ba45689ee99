import {
  Chain,
  Identity,
  inviteKey,
  inviteProof,
  inviteTag,
  Keyring,
  MAX_MEMBERS,
  newConversationKey,
  randomBytes,
  signLink,
  toText,
} from './index';
import { lock } from './primitives';
import { signRecord } from './records';

const HOUR = 3_600_000;

let ada, ben, cy, eve;
beforeAll(async () => {
  [ada, ben, cy, eve] = await Promise.all(
    [2, 3, 4, 5].map(async (id) => Object.assign(await Identity.create(), { id })),
  );
});

const entry = ({ id: user_id, generations }) => ({ user_id, generations });
const print = ({ known }) => known.fingerprint;
const add = (...people) => ({ type: 'add', members: people.map(entry) });
const remove = (...people) => ({ type: 'remove', members: people.map(print) });
const rotate = async () => ({
  type: 'rotate',
  pubkey: (await newConversationKey()).pair.text,
  earlier: [],
});
const renewed = async (person) => Object.assign(await Identity.create(person), { id: person.id });
const by = async (chain, person, change) =>
  chain.append(await signLink(person, chain.roster, await change));
const ids = ({ roster }) => Object.values(roster.members).map(({ user_id }) => user_id);

async function start(kind, ...others) {
  const chain = new Chain();
  await by(chain, ada, {
    ...(await rotate()),
    type: 'create',
    place: 9,
    kind,
    after: 0,
    founder: entry(ada),
  });
  if (others.length > 0) await by(chain, ada, add(...others));
  return chain;
}

async function invite(chain, uses, expires) {
  const secret = randomBytes(32);
  const key = await inviteKey(secret);
  await by(chain, ada, { type: 'invite', key, tag: await inviteTag('code'), uses, expires });
  return async (person, { to = chain, holder = person } = {}) =>
    by(to, person, {
      ...add(person),
      invite: { key, proof: await inviteProof(secret, to.roster.head, print(holder)) },
    });
}

it('lets any member add to a group, only an admin to a sphere, and nobody to a full DM', async () => {
  const [group, sphere, direct] = [
    await start('group', ben),
    await start('sphere', ben),
    await start('direct', ben),
  ];
  await by(group, ben, add(cy));
  await expect(by(group, eve, add(eve))).rejects.toThrow('Its signer is not in the roster');
  await expect(by(sphere, ben, add(cy))).rejects.toThrow('Only an admin can add');
  await expect(by(sphere, ben, { type: 'admin', member: print(ben), admin: true })).rejects.toThrow(
    'Only an admin',
  );
  await by(sphere, ada, { type: 'admin', member: print(ben), admin: true });
  await by(sphere, ben, add(cy));
  await expect(by(direct, ben, add(cy))).rejects.toThrow('at most 2 members');
  await expect(by(group, ben, add({ id: cy.id, generations: eve.generations }))).rejects.toThrow(
    'A user has one key',
  );
  expect([group, sphere, direct].map(ids)).toEqual([
    [2, 3, 4],
    [2, 3, 4],
    [2, 3],
  ]);
});

it('is stale from a removal or a new generation until a rotation, and never without an admin', async () => {
  const [chain, newCy] = [await start('sphere', ben, cy), await renewed(cy)];
  const staleness = [];
  for (const change of [remove(ada), rotate(), add(newCy), rotate()]) {
    await by(chain, ben, change);
    staleness.push(chain.roster.stale);
  }
  expect(staleness).toEqual([true, false, true, false]);
  expect(Object.values(chain.roster.members).map(({ admin }) => admin)).toEqual([true, false]);
  for (const outdated of [ada, cy])
    await expect(by(chain, outdated, rotate())).rejects.toThrow(/signer|signature/);
  await expect(by(chain, ben, add(await renewed(await renewed(cy))))).rejects.toThrow(
    'in the roster already',
  );
});

it('takes a link only where it was made', async () => {
  const [chain, another] = [await start('group', ben), await start('group', ben)];
  await expect(chain.append(await signLink(ada, another.roster, add(cy)))).rejects.toThrow(
    'does not follow',
  );
  await expect(chain.append(chain.links[1])).rejects.toThrow('does not follow');
  await expect(new Chain().append(chain.links[0], 10)).rejects.toThrow('another place');
});

it('lets the holder of an invite in, until it is used up or one who knows it is removed', async () => {
  const chain = await start('sphere');
  const [once, often] = [await invite(chain, 1), await invite(chain)];
  await expect(once(eve, { holder: ben })).rejects.toThrow('Its signature is wrong');
  await once(ben);
  await expect(once(eve)).rejects.toThrow('That invite has ended');
  await often(cy);
  await by(chain, ben, remove(cy));
  await expect(often(eve)).rejects.toThrow('That invite has ended');

  const fromLostDevice = await invite(chain);
  await by(chain, ben, add(await renewed(ada)));
  await expect(fromLostDevice(eve)).rejects.toThrow('That invite has ended');
});

it("ends an invite at its expiry, by the newcomer's clock or by that of any link before", async () => {
  const chain = await start('sphere');
  const [past, soon] = [
    await invite(chain, undefined, Date.now() - HOUR),
    await invite(chain, undefined, Date.now() + HOUR),
  ];
  await expect(past(ben)).rejects.toThrow('That invite has ended');
  await soon(ben);
  await chain.append(await signLink(ada, chain.roster, await rotate(), Date.now() + 2 * HOUR));
  await expect(soon(cy)).rejects.toThrow('That invite has ended');
});

describe('a link of version 1', () => {
  async function byOld(chain, person, change, time = Date.now()) {
    const link = { ...(await change), previous: chain.roster?.head, by: print(person), time };
    await chain.append(toText(await signRecord(person.newest.signer, 'link', link)));
  }
  async function startOld() {
    const chain = new Chain();
    const founding = { type: 'create', place: 9, kind: 'group', after: 0, founder: entry(ada) };
    await byOld(chain, ada, { ...(await rotate()), ...founding });
    await byOld(chain, ada, add(ben, cy), Number.MAX_SAFE_INTEGER);
    return chain;
  }

  it('keeps to its own rules in a chain that has no later one', async () => {
    const chain = await startOld();
    await byOld(chain, ben, remove(ada, ben, cy), 0);
    expect(ids(chain)).toEqual([]);
  });

  it('cannot get round those of version 2 after the first link of that', async () => {
    const chain = await startOld();
    await by(chain, ada, rotate());
    const { head, time } = chain.roster;
    await expect(
      chain.append(await signLink(ada, chain.roster, remove(cy), time - 1)),
    ).rejects.toThrow('older than the link before');
    for (const write of [by, byOld])
      await expect(write(chain, ada, remove(ada, ben, cy))).rejects.toThrow('never emptied');
    await byOld(chain, ada, remove(cy), 0);
    expect(chain.at(head, print(cy)).until).toBe(time);
  });
});

it('keeps a root among keys that lead to each other in a circle', async () => {
  const [chain, keyring] = [await start('group'), new Keyring()];
  const keys = [await newConversationKey(), await newConversationKey()];
  for (const at of [0, 1, 0]) {
    const [key, other] = [keys[at], keys[1 - at]];
    const secret = await lock(key.secret, 'earlier key', other.secret);
    const earlier = [{ pubkey: other.pair.text, secret }];
    await by(chain, ada, { type: 'rotate', pubkey: key.pair.text, earlier });
  }
  await keyring.add(toText(keys[0].secret));
  await keyring.unwind(chain);
  const reopened = new Keyring();
  for (const root of keyring.roots) await reopened.add(root);
  await reopened.unwind(chain);
  expect(keys.map(({ pair }) => reopened.get(pair.text)?.secret)).toEqual(
    keys.map(({ secret }) => secret),
  );
});

it('gives way to a fork only if that gives nothing to those who were put out', async () => {
  const base = await start('sphere', ben);
  const join = await invite(base);
  await join(cy);
  const branch = async (grow) => {
    const chain = await Chain.of(base.links);
    await grow(chain);
    return chain;
  };
  const ours = await branch((chain) => by(chain, ada, remove(cy)));
  const forks = [
    (chain) => by(chain, ben, remove(cy)),
    (chain) => by(chain, ben, rotate()),
    (chain) => by(chain, cy, rotate()).then(() => by(chain, ben, remove(cy))),
    (chain) => join(eve, { to: chain }).then(() => by(chain, ben, remove(cy))),
  ];
  const verdicts = await Promise.all(
    forks.map(async (grow) => ours.canGiveWayTo(await branch(grow))),
  );
  expect([...verdicts, ours.canGiveWayTo(await start('sphere', ben))]).toEqual([
    true,
    false,
    false,
    false,
    false,
  ]);
});

it('holds 1,000 members and no more', async () => {
  const people = await Promise.all(
    Array.from({ length: MAX_MEMBERS - 1 }, async (_, at) =>
      Object.assign(await Identity.create(), { id: 10 + at }),
    ),
  );
  const chain = await start('sphere');
  await expect(by(chain, ada, add(...people))).rejects.toThrow(
    'A link has at most 262144 characters',
  );
  while (people.length > 0) await by(chain, ada, add(...people.splice(0, 500)));
  await expect(by(chain, ada, add(ben))).rejects.toThrow('at most 1000 members');
});
