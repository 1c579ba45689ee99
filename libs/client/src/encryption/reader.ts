/** Turns what the instance shows of an encrypted place into what its members have signed. */
import {
  CLOCK_SLACK_MS,
  openPayload,
  Rejected,
  type Opened,
  type Payload,
} from '@eludris/encryption';
import { DELETED_USER_ID, type Id, type Message, type Verdict } from '@eludris/todel';
import type { Parts } from './engine';
import { presentFile } from './files';
import { Loaded, type Item } from './loaded';
import type { Room } from './room';
import { Sightings } from './sightings';

/** What the instance says of something, all of which its signature must bear out. */
interface Claims {
  id: Id;
  kind: Payload['kind'];
  pubkey?: string;
  ciphertext?: string;
  /** An edit's event names no author. */
  authorId?: Id;
  at: number;
  /** For a comment. */
  parents?: [post: Id, parent: Id];
}

interface Outcome {
  verdict: Verdict;
  opened?: Opened;
}

const failing = (status: Verdict['status'], reason: string): Outcome => ({
  verdict: { status, reason },
});

const kindOf = (item: Item): Payload['kind'] =>
  'channel' in item ? 'message' : 'post_id' in item ? 'comment' : 'post';

/** All that could show as its author's words comes from the body, or is blank. */
function saying(item: Item, { verdict, opened }: Outcome): Item {
  const { body = {}, created = item.created_at, revision = 0, time } = opened?.value ?? {};
  const shown = {
    ...item,
    encryption: verdict,
    content: body.content ?? null,
    attachments: (body.files ?? []).map(presentFile),
    embeds: (body.embeds ?? []).map((embed) => ({ type: 'CUSTOM' as const, ...embed })),
    created_at: Math.abs(created - item.created_at) > CLOCK_SLACK_MS ? created : item.created_at,
    edited_at: revision > 0 ? time : undefined,
    ...{ _disguise: undefined, components: undefined, command: undefined },
  };
  if (!('title' in item)) return shown;
  const options = body.options?.map((text, at) => ({
    text,
    votes: item.poll?.options[at]?.votes ?? 0,
  }));
  const url = body.url !== undefined && URL.canParse(body.url) ? body.url : undefined;
  const post = {
    type: body.type ?? 'TEXT',
    title: body.title ?? '',
    url,
    poll: options && item.poll && { ...item.poll, options },
  };
  return { ...shown, ...post };
}

/** Only this library may say that something was encrypted. */
function unmarked(item: Item): Item {
  delete item.encryption;
  for (const attachment of item.attachments) delete attachment.encryption;
  if ('reference' in item && item.reference) unmarked(item.reference as Item);
  return item;
}

export class Reader {
  readonly loaded = new Loaded();
  private readonly sightings = new Map<Id, Promise<Sightings>>();

  constructor(private readonly parts: Parts) {}

  sightingsIn(placeId: Id): Promise<Sightings> {
    const sightings = this.sightings.get(placeId) ?? Sightings.of(this.parts.storage, placeId);
    this.sightings.set(placeId, sightings);
    return sightings;
  }

  /** `placeId` is where they were asked for, which counts for more than where they say they are. */
  async open<Each extends Item>(
    items: Each[],
    { placeId, isLive = false }: { placeId?: Id; isLive?: boolean } = {},
  ): Promise<Each[]> {
    const placeOf = (item: Item): Id =>
      placeId ?? ('channel' in item ? item.channel.id : item.sphere_id);
    const { places } = this.parts;
    const channels = items.flatMap((item) => ('channel' in item ? item.channel : []));
    await places.note(channels);
    const encrypted = new Set(items.map(placeOf).filter((id) => places.isPinned(id)));
    for (const id of new Set(
      items
        .filter((item) => 'ciphertext' in item || (item as Message).reference?.ciphertext)
        .map(placeOf),
    ))
      if (!encrypted.has(id)) {
        await places.isEncrypted(id).catch(() => undefined);
        // A channel's own keys count only once its sphere is known to be encrypted.
        await places.note(channels);
        encrypted.add(id);
      }
    // An outage leaves what this device has of the chain, which is enough for most messages.
    for (const id of encrypted)
      for (const room of this.roomsOf(id))
        await (room.replica.roster ? room.catchUp() : room.refresh()).catch(() => undefined);
    const opened = await Promise.all(
      items.map(async (item) =>
        encrypted.has(placeOf(item)) ? this.openItem(placeOf(item), item, isLive) : unmarked(item),
      ),
    );
    for (const id of encrypted) (await this.sightingsIn(id)).save();
    return opened as Each[];
  }

  /** For MESSAGE_UPDATE. */
  async openEdit(placeId: Id, claims: Omit<Claims, 'kind' | 'authorId'>): Promise<Outcome> {
    const held = this.loaded.get(claims.id);
    for (const room of this.roomsOf(placeId)) await room.catchUp().catch(() => undefined);
    const outcome = await this.judge(
      placeId,
      { ...claims, kind: 'message', authorId: held?.item.author.id },
      true,
    );
    if (held && outcome.opened)
      this.loaded.put({ placeId, item: saying(held.item, outcome), opened: outcome.opened });
    (await this.sightingsIn(placeId)).save();
    return outcome;
  }

  private roomsOf(placeId: Id): Room[] {
    const { places, roomOf, unsupported } = this.parts;
    return unsupported ? [] : places.chainsOf(placeId).map(roomOf);
  }

  private async openItem(placeId: Id, item: Item, isLive: boolean): Promise<Item> {
    if ('deleted' in item && item.deleted) return unmarked(saying(item, failing('plain', '')));
    const { id, pubkey, ciphertext, author, created_at, edited_at = created_at } = item;
    const parents =
      'post_id' in item ? ([item.post_id, item.parent_id ?? item.post_id] as [Id, Id]) : undefined;
    const quoting = (item as Message).reference;
    const [outcome, quoted] = await Promise.all([
      this.judge(
        placeId,
        { id, pubkey, ciphertext, kind: kindOf(item), authorId: author.id, at: edited_at, parents },
        isLive,
      ),
      quoting && this.openItem(placeId, { ...quoting, reference: undefined } as Message, false),
    ]);
    const isPlain = outcome.verdict.status === 'plain';
    const shown = isPlain
      ? { ...unmarked(item), encryption: outcome.verdict }
      : saying(item, outcome);
    if (quoted) {
      const isQuoted = isPlain || (await this.answers(placeId, outcome.opened?.value, quoted.id));
      Object.assign(shown, { reference: isQuoted ? quoted : undefined });
    }
    if (outcome.opened ?? !this.loaded.get(id)?.opened)
      this.loaded.put({ placeId, item: shown, opened: outcome.opened });
    return shown;
  }

  private async answers(placeId: Id, payload: Payload | undefined, parentId: Id): Promise<boolean> {
    const [parent, seen] = [
      payload?.parent,
      (await this.sightingsIn(placeId)).randomIdOf(parentId),
    ];
    return parent?.number === parentId && (!seen || !parent.id || seen === parent.id);
  }

  private async judge(placeId: Id, claims: Claims, isLive: boolean): Promise<Outcome> {
    const [{ pubkey, ciphertext }, { unsupported }] = [claims, this.parts];
    if (unsupported) return failing('locked', unsupported.message.replace(/\.$/, ''));
    if (pubkey === undefined || ciphertext === undefined) {
      const { roster, isBehind } = this.roomsOf(placeId).at(-1)?.replica ?? {};
      const after = roster?.after;
      // Only the chain says when encryption began.
      if (!isLive && !roster && isBehind) return failing('locked', 'Its keys could not be fetched');
      if (!isLive && after !== undefined && claims.id <= after)
        return { verdict: { status: 'plain' } };
      return failing('rejected', 'It is not encrypted, though everything here must be');
    }
    try {
      return await this.verify(placeId, { ...claims, pubkey, ciphertext }, isLive);
    } catch (error) {
      return error instanceof Rejected
        ? failing('rejected', error.message)
        : failing('locked', 'Its keys could not be fetched');
    }
  }

  private async verify(
    placeId: Id,
    claims: Claims & { pubkey: string; ciphertext: string },
    isLive: boolean,
  ): Promise<Outcome> {
    const { own, contacts } = this.parts;
    if (!own.identity) return failing('locked', 'This device has no key to read it with');
    const [{ pubkey, authorId, parents }, rooms] = [claims, this.roomsOf(placeId)];
    const holder = () => rooms.find(({ replica }) => replica.keyring.get(pubkey));
    if (!holder()) await Promise.all(rooms.map((room) => room.refresh()));
    const room = holder();
    const key = room?.replica.keyring.get(pubkey);
    if (!room || !key) return failing('locked', 'You do not have the key for it');

    const opened = await openPayload(key.pair, claims.ciphertext);
    const payload = opened.value;
    if (!room.replica.chain.has(payload.head)) await room.refresh();
    const { chain } = room.replica;
    const { member, until = Infinity, ...then } = chain.at(payload.head, payload.sender);
    if (
      payload.chain !== chain.roster?.id ||
      payload.place !== placeId ||
      payload.kind !== claims.kind
    )
      return failing('rejected', 'It was written for another place');
    if (!member || then.pubkey !== pubkey)
      return failing('rejected', 'Its sender was not in the roster');
    await opened.requireBy(member.signing_key);
    if (![undefined, member.user_id, DELETED_USER_ID].includes(authorId))
      return failing('rejected', 'It was signed by someone else');
    if (Math.max(payload.time, claims.at) > until + CLOCK_SLACK_MS)
      return failing('rejected', 'Its key had left the roster by then');
    if (
      parents &&
      (payload.post !== parents[0] || !(await this.answers(placeId, payload, parents[1])))
    )
      return failing('rejected', 'It was written as an answer to something else');
    const latest = Math.max(payload.time, claims.at, isLive ? Date.now() : 0);
    const objection = contacts.objectionTo(member, latest);
    if (objection) return failing('untrusted', objection);
    const fault = (await this.sightingsIn(placeId)).admit(claims.id, member.user_id, payload);
    if (fault) return failing('rejected', fault);
    const mark = contacts.standingOf(member) === 'former' && { former_key: true };
    return { verdict: { status: 'opened', sender_id: member.user_id, ...mark }, opened };
  }
}
