/** Changes one chain. Keys go to its signed roster alone, whatever the instance says of members. */
import {
  CLOCK_SLACK_MS,
  extendsKeys,
  MAX_LINK_LENGTH,
  MAX_OPEN_LINKS,
  newConversationKey,
  readIdentity,
  signLink,
  wrapFor,
  type Change,
  type Entry,
  type Member,
  type PublicIdentity,
  type Roster,
} from '@eludris/encryption';
import type { ChainSurvey, Id } from '@eludris/todel';
import { EludrisError, EncryptionError } from '../errors';
import type { Parts } from './engine';
import { needsKey } from './own-key';
import { Queue } from './queue';
import { firstThatFit, hasMoved, Replica } from './replica';

/** Each round makes one link, or loses one race for it. */
const MAX_ROUNDS = 40;
/** How many links that can wait are made before one send. */
const MAX_CHORES = 5;

export type Candidate = Entry & PublicIdentity;
type Key = Awaited<ReturnType<typeof newConversationKey>>;

const changedKey = (): EncryptionError =>
  new EncryptionError(
    'changed-key',
    'Someone here has a different key than before. Check and accept it first.',
  );

const awaitsAdmin = (): EncryptionError =>
  new EncryptionError(
    'waiting',
    'The instance has brought back someone who was removed, or whose invite had ended, as a restore from a backup can. Waiting for an admin to remove them.',
  );

const wrapsOf = (key: Key, members: PublicIdentity[]) =>
  Promise.all(
    members.map(async (member) => ({
      member: member.fingerprint,
      wrap: await wrapFor(member, key),
    })),
  );

export class Room {
  readonly replica: Replica;
  private readonly opened: Promise<void>;
  private readonly queue = new Queue();
  private catchingUp: Promise<void> | undefined;
  /** By the last survey: those who are still in the roster, but count as gone. */
  private departed: string[] = [];

  constructor(
    readonly id: Id,
    private readonly parts: Parts,
  ) {
    this.replica = new Replica(id, parts);
    this.opened = this.replica.read();
  }

  /** For a restricted channel. */
  get outer(): Room | undefined {
    const sphere = this.parts.places.sphereOf(this.id);
    return sphere === undefined ? undefined : this.parts.roomOf(sphere);
  }

  /** Callers who come together share one request. */
  catchUp(): Promise<void> {
    return (this.catchingUp ??= this.alone(() => this.level()).finally(
      () => (this.catchingUp = undefined),
    ));
  }

  refresh(): Promise<void> {
    this.replica.isBehind ||= !this.catchingUp;
    return this.catchUp();
  }

  /** Runs `step` on a chain that is level with the instance's, until it gives something. */
  change<Result>(step: () => Promise<Result | undefined>): Promise<Result> {
    return this.alone(async () => {
      let hasPulled = false;
      for (let round = 0; round < MAX_ROUNDS; round++) {
        hasPulled ||= this.replica.isBehind;
        await this.level();
        if (this.replica.trouble) throw this.replica.trouble;
        const result = await step().catch((error: unknown) => {
          // The event that would lift an obstacle may be on its way, or there may be no connection.
          const mayBeLifted = error instanceof EncryptionError && !hasPulled;
          if (!hasMoved(error) && !mayBeLifted) throw error;
          this.replica.isBehind = true;
        });
        if (result !== undefined) return result;
      }
      throw new EncryptionError('refused', 'The roster keeps changing. Try again.');
    });
  }

  /** The roster, with the user in it under a key that this device holds. */
  membership(): { roster: Roster; me: Member } {
    const [{ identity }, { roster }] = [this.parts.own.held, this.replica];
    if (!roster)
      throw new EncryptionError('not-started', 'This has no keys yet. An admin must start them.');
    const me = roster.members[identity.known.fingerprint];
    if (!me || this.departed.includes(me.fingerprint))
      throw new EncryptionError('outside', 'Nobody has let you into the roster yet.');
    if (identity.signerFor(me).text !== me.signing_key) throw needsKey();
    return { roster, me };
  }

  currentKey({ pubkey }: Roster): Key {
    const key = this.replica.keyring.get(pubkey);
    if (key) return key;
    throw new EncryptionError(
      'waiting',
      'Waiting for a member to come online and hand over the keys.',
    );
  }

  async append(change: Change, key?: Key, readers: PublicIdentity[] = []): Promise<undefined> {
    const roster = change.type === 'create' ? undefined : this.replica.roster;
    if ((roster?.time ?? 0) > Date.now() + 2 * CLOCK_SLACK_MS)
      throw new EncryptionError(
        'refused',
        "This roster is dated in the future. Check this device's clock.",
      );
    const link = await signLink(this.parts.own.held.identity, roster, change);
    const body = {
      position: roster?.length ?? 0,
      links: [link],
      wraps: key && (await wrapsOf(key, readers)),
    };
    this.replica.isBehind = true;
    await this.parts.api.appendToChain({ placeId: this.id, body });
    if (change.type === 'create') await this.replica.takeFork();
    await this.replica.takeOwn(link);
  }

  /** Fails as a moved chain does, if it is of another head. Those who have returned wait too. */
  async survey(): Promise<ChainSurvey> {
    const survey = await this.parts.api.getChainSurvey({ placeId: this.id });
    if (survey.head !== (this.replica.roster?.head ?? null))
      throw new EludrisError(409, { value_name: 'head', info: 'The chain has changed' });
    this.departed = survey.departed;
    await this.replica.noteEndedInvites(survey.ended_invites ?? []);
    return { ...survey, waiting: [...survey.waiting, ...(survey.returned ?? [])] };
  }

  /** Those whose generations are in order, which are then pinned or found to be disputed. */
  async candidatesAmong(entries: Entry[]): Promise<Candidate[]> {
    const read = entries.map((entry) =>
      readIdentity(entry.generations).then(
        (identity) => [{ ...entry, ...identity }],
        () => [],
      ),
    );
    const candidates = (await Promise.all(read)).flat();
    await this.parts.contacts.observe(candidates);
    return candidates;
  }

  /** Adds as many as fit in one link. Those who are new get the key with it. */
  async add(candidates: Candidate[]): Promise<undefined> {
    const { roster } = this.membership();
    if (candidates.some((each) => this.parts.contacts.standingOf(each) !== 'current'))
      throw changedKey();
    const some = firstThatFit(
      candidates,
      MAX_LINK_LENGTH * 0.7,
      ({ generations }) => generations.join().length + 100,
    );
    const newcomers = some.filter(({ fingerprint }) => !roster.members[fingerprint]);
    const members = some.map(({ user_id, generations }) => ({ user_id, generations }));
    return this.append(
      { type: 'add', members },
      this.replica.keyring.get(roster.pubkey),
      newcomers,
    );
  }

  async rotate(): Promise<undefined> {
    const [{ roster }, { keyring, chain }, key] = [
      this.membership(),
      this.replica,
      await newConversationKey(),
    ];
    const earlier = await keyring.earlierUnder(key, chain);
    return this.append(
      { type: 'rotate', pubkey: key.pair.text, earlier },
      key,
      Object.values(roster.members),
    );
  }

  revoke({ key, tag }: Roster['invites'][number]): Promise<undefined> {
    return this.append({ type: 'invite', key, tag, uses: 0 });
  }

  /** The user has thrown these out, and this device sends nothing more that they could read. */
  async expel(userId: Id): Promise<void> {
    await this.parts.storage.set(`expelled ${this.id}`, [...(await this.expelled()), userId]);
    await this.settle({ asks: true });
  }

  /** Only an admin can remove someone who is still there, and nothing is sent until one has. */
  async requireNoneExcluded(): Promise<void> {
    const [{ roster, me }, { users }] = [this.membership(), await this.replica.excluded()];
    const isBack = (member: Member) =>
      member !== me && users.has(member.user_id) && !this.departed.includes(member.fingerprint);
    if (!me.admin && Object.values(roster.members).some(isBack)) throw awaitsAdmin();
  }

  /** An admin's device writes into the chain what it knows to be out, for all the others. */
  async recordExclusions(): Promise<void> {
    const pending = async () => {
      const [{ roster, me }, { users, invites }] = [
        this.membership(),
        await this.replica.excluded(),
      ];
      if (!me.admin) return {};
      return {
        hasMember: Object.values(roster.members).some(
          (each) => each !== me && users.has(each.user_id),
        ),
        invite: roster.invites.find(({ key }) => invites.has(key)),
      };
    };
    if ((await this.change(pending)).hasMember) await this.settle();
    for (let isDone = false; !isDone;)
      isDone = await this.change(async () => {
        const { invite } = await pending();
        if (invite) await this.revoke(invite);
        return !invite;
      });
  }

  /**
   * Gives a roster that is safe to seal to: those who have left are out, new generations are in, and
   * the key has turned since. An admin also mends what bad rotations have cut, and revokes ended
   * invites. With `asks`, the instance is asked who has left.
   */
  settle({ asks = false, rotates = false } = {}): Promise<Roster> {
    let [mustRotate, chores] = [rotates, 0];
    const returning = new Map<Id, Candidate>();
    return this.change(async () => {
      const [{ roster, me }, { contacts, api }] = [this.membership(), this.parts];
      const members = Object.values(roster.members);
      const known = await this.unwantedIn(roster);
      const survey = asks || roster.stale || known.length > 0 ? await this.survey() : undefined;
      // The survey may have told that the user has been away.
      if (survey) await this.requireNoneExcluded();

      const replaced = await this.replacedIn(roster, survey);
      if (replaced.some((each) => contacts.standingOf(each) !== 'current')) throw changedKey();
      if (me.admin || roster.kind === 'group')
        for (const each of replaced) returning.set(each.user_id, each);
      const unwanted = new Set([...(survey?.departed ?? []), ...known]);
      const out = members.filter((member) => member !== me && unwanted.has(member.fingerprint));
      if (out.length > 0)
        return this.append({ type: 'remove', members: out.map(({ fingerprint }) => fingerprint) });
      if (members.some((member) => contacts.standingOf(member) === 'unknown')) throw changedKey();

      // Anyone else among them would get in without anybody having meant that.
      const renewed = (await this.candidatesAmong(survey?.renewed ?? [])).filter(
        ({ fingerprint, hashes }) =>
          hashes.length > (roster.members[fingerprint]?.hashes.length ?? Infinity),
      );
      const behind = members.find((member) => contacts.standingOf(member) === 'behind');
      if (renewed.length > 0) return this.add(renewed);
      if (behind) {
        const { generations } = await api.getUserKeys({ user: behind.user_id });
        const [newer] = await this.candidatesAmong([{ user_id: behind.user_id, generations }]);
        if (newer && contacts.standingOf(newer) === 'current') return this.add([newer]);
        throw new EncryptionError(
          'tampered',
          'The instance shows an older key for someone here than this device has seen.',
        );
      }
      const outer = this.outer?.replica.roster;
      const back = [...returning.values()].filter(
        ({ user_id, fingerprint }) =>
          !members.some((each) => each.user_id === user_id) &&
          (!outer || outer.members[fingerprint]),
      );
      if (back.length > 0) return this.add(back);

      if (!mustRotate) this.currentKey(roster);
      if (!roster.stale && !mustRotate) {
        if (!me.admin || roster.length >= MAX_OPEN_LINKS || chores++ >= MAX_CHORES) return roster;
        if (this.replica.keyring.isCut(this.replica.chain)) return this.rotate();
        const ended = roster.invites.find(({ key }) => survey?.ended_invites?.includes(key));
        return ended ? this.revoke(ended) : roster;
      }
      await this.rotate();
      mustRotate = false;
      return undefined;
    });
  }

  /** The new keys of members who have started over. Nobody who was thrown out comes back as one. */
  async replacedIn({ members }: Roster, survey: ChainSurvey | undefined): Promise<Candidate[]> {
    const gone = new Set(survey?.departed.map((fingerprint) => members[fingerprint]?.user_id));
    for (const userId of await this.thrownOut()) gone.delete(userId);
    for (const { user_id } of survey?.returned ?? []) gone.delete(user_id);
    const back = survey?.waiting.filter(({ user_id }) => gone.has(user_id)) ?? [];
    return (await this.candidatesAmong(back)).filter(({ fingerprint, hashes }) => {
      const old = members[fingerprint]?.hashes;
      return !old || !extendsKeys(hashes, old);
    });
  }

  /** Takes the instance's branch, without those whom this one has put out. */
  async acceptFork(): Promise<void> {
    await this.alone(async () => this.replica.fork && this.replica.takeFork(this.replica.fork));
    // What is in the way shows in `place`, and the next send tries again.
    await this.recordExclusions().catch((error: unknown) => {
      if (!(error instanceof EncryptionError)) throw error;
    });
  }

  /** Hands the current key to members who wait for it. */
  async deliver(): Promise<void> {
    await this.change(async () => {
      const { roster } = this.membership();
      const [key, { lacking, departed }] = [this.currentKey(roster), await this.survey()];
      const [wanted, unwanted] = [
        new Set(lacking),
        new Set([...departed, ...(await this.unwantedIn(roster))]),
      ];
      const readers = Object.values(roster.members).filter(
        (member) =>
          wanted.has(member.fingerprint) &&
          !unwanted.has(member.fingerprint) &&
          this.parts.contacts.standingOf(member) === 'current',
      );
      if (readers.length > 0)
        await this.parts.api.deliverWraps({
          placeId: this.id,
          body: { pubkey: roster.pubkey, wraps: await wrapsOf(key, readers) },
        });
      return true;
    });
  }

  alone<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.queue.run(() => this.opened.then(work));
  }

  private async level(): Promise<void> {
    await Promise.all([this.replica.reread(), this.parts.contacts.reread()]);
    if (!this.replica.isBehind && !this.replica.trouble) return;
    this.departed = [];
    await this.replica.pull().catch((cause: unknown) => {
      const isGone = cause instanceof EludrisError && cause.status === 404;
      throw isGone
        ? new EncryptionError('outside', 'You can no longer see this place.', { cause })
        : cause;
    });
  }

  private async expelled(): Promise<Id[]> {
    return (await this.parts.storage.get<Id[]>(`expelled ${this.id}`)) ?? [];
  }

  /** Those whom the user has thrown out, and those whom a restore or a fork must not bring back. */
  private async thrownOut(): Promise<Id[]> {
    return [...(await this.expelled()), ...(await this.replica.excluded()).users];
  }

  /** Those whom this device knows to be out, even if the instance does not say so. */
  private async unwantedIn({ members }: Roster): Promise<string[]> {
    const [{ places, contacts, storage }, all, { outer }] = [
      this.parts,
      Object.values(members),
      this,
    ];
    const expelled = await this.expelled();
    if (expelled.length > 0 && !all.some(({ user_id }) => expelled.includes(user_id)))
      await storage.set(`expelled ${this.id}`, undefined);

    const strangersTo = (shown: Id[] | undefined) =>
      all.filter(({ user_id }) => shown?.includes(user_id) === false);
    // The list that events have built may be a moment behind the chain.
    let strangers = strangersTo(await places.peopleIn(this.id, false));
    if (strangers.length > 0) strangers = strangersTo(await places.peopleIn(this.id, true));
    if (outer) {
      const isOutside = ({ fingerprint }: Member) => !outer.replica.roster?.members[fingerprint];
      await outer.catchUp();
      if (all.some(isOutside)) await outer.refresh();
      if (outer.replica.trouble) throw outer.replica.trouble;
      if (!outer.replica.chain.admins.has(this.replica.chain.founder ?? ''))
        throw new EncryptionError(
          'tampered',
          "This channel's keys were not started by an admin of its sphere.",
        );
      const thrownOut = await outer.thrownOut();
      strangers = all.filter((member) => isOutside(member) || thrownOut.includes(member.user_id));
    }
    const out = new Set(await this.thrownOut());
    const known = all.filter(
      (member) => out.has(member.user_id) || contacts.standingOf(member) === 'former',
    );
    return [...strangers, ...known].map(({ fingerprint }) => fingerprint);
  }
}
