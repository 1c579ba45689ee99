/** Seals messages, posts and comments, and their edits. */
import {
  randomBytes,
  Rejected,
  sealPayload,
  toText,
  type Body,
  type Payload,
} from '@eludris/encryption';
import {
  allMentionsIn,
  lengthOf,
  type CommentCreate,
  type Id,
  type MessageCreate,
  type MessageEdit,
  type PostCreate,
} from '@eludris/todel';
import { EncryptionError } from '../errors';
import { useHeldInvite } from './admitting';
import type { Parts } from './engine';
import type { Files } from './files';
import type { Reader } from './reader';
import { hasMoved } from './replica';

const ATTEMPTS = 8;

/** The fields of any of the six requests. */
export type Wanted = Partial<
  Omit<MessageCreate & CommentCreate & PostCreate, keyof MessageEdit | 'title'>
> &
  MessageEdit & { title?: string | null; pinned?: boolean | null; locked?: boolean | null };

export interface Writing {
  placeId: Id;
  kind: Payload['kind'];
  wanted: Wanted;
  postId?: Id;
  /** For an edit. */
  earlier?: Payload;
}

const refused = (message: string): EncryptionError => new EncryptionError('refused', message);

function oneLine(name: string, text: string, max: number): string {
  const line = text.replace(/\s+/g, ' ').trim();
  if (!line || lengthOf(line) > max)
    throw refused(`${name} must have from 1 to ${max} characters.`);
  return line;
}

/** The instance cannot check these any more. */
function postPartsOf({ type, title, url, options }: Wanted): Body {
  const link =
    type === 'LINK' && URL.canParse(url?.trim() ?? '') ? new URL(url?.trim() ?? '') : undefined;
  if (type === 'LINK' && !/^https?:$/.test(link?.protocol ?? ''))
    throw refused('A link must start with https:// or http://.');
  const texts =
    type === 'POLL' ? (options ?? []).map((text) => oneLine('An option', text, 100)) : undefined;
  if (texts && (texts.length < 2 || new Set(texts).size < texts.length))
    throw refused('A poll needs options, which must differ.');
  return { type, title: oneLine('A title', title ?? '', 300), url: link?.href, options: texts };
}

export class Writer {
  constructor(
    private readonly parts: Parts,
    private readonly reader: Reader,
    private readonly files: Files,
  ) {}

  /** `send` gets the request's body, again with each change of the chain. */
  async write<Result>(writing: Writing, send: (body: Wanted) => Promise<Result>): Promise<Result> {
    const [{ placeId, wanted, earlier }, { places, own, roomOf }] = [writing, this.parts];
    const said = await this.payloadOf(writing);
    const { files, content = '', options } = said.body;
    const { users, roles, everyone } = allMentionsIn(content);
    // Named one by one, so that no field which a request may gain goes out in the clear.
    const { type, reference, parent_id, nonce, closes_in, tag_ids, pinned, locked } = wanted;
    const clear = {
      ...{ type, reference, parent_id, nonce, closes_in, tag_ids, pinned, locked },
      attachments:
        earlier && !wanted.attachments
          ? undefined
          : files?.map(({ id, key }) => ({ file_id: id, key })),
      ...(!earlier && {
        mentions: { users: users.slice(0, 20), roles: roles.slice(0, 10), everyone },
        option_count: options?.length,
      }),
    };

    for (let attempt = 0; ; attempt++) {
      const room = roomOf(await places.chainFor(placeId, { isFresh: attempt > 1 }));
      await useHeldInvite(this.parts, room.outer ?? room);
      room.replica.isBehind ||= attempt > 0;
      const roster = await room.settle({ asks: attempt > 0 });
      const ciphertext = await sealPayload(own.held.identity, roster, said).catch(
        (cause: unknown) => {
          throw cause instanceof Rejected
            ? refused('Something in this is too long, or there is too much of it.')
            : cause;
        },
      );
      try {
        const result = await send({
          ...clear,
          ciphertext,
          pubkey: roster.pubkey,
          head: roster.head,
        });
        await this.files.noteSent(files);
        return result;
      } catch (error) {
        if (!hasMoved(error) || attempt === ATTEMPTS) throw error;
      }
    }
  }

  private async payloadOf(writing: Writing): Promise<Parameters<typeof sealPayload>[2]> {
    const { placeId: place, kind, wanted, postId, earlier } = writing;
    const [body, time] = [await this.bodyOf(writing), Date.now()];
    if (earlier) return { ...earlier, revision: earlier.revision + 1, time, body };
    const number = wanted.reference ?? wanted.parent_id ?? postId;
    const parent =
      number === undefined
        ? undefined
        : { number, id: (await this.reader.sightingsIn(place)).randomIdOf(number) };
    return {
      place,
      kind,
      id: toText(randomBytes(16)),
      revision: 0,
      parent,
      post: postId,
      created: time,
      time,
      body,
    };
  }

  private async bodyOf({ kind, wanted, earlier }: Writing): Promise<Body> {
    const { content, attachments, embeds, title, components, _disguise } = wanted;
    if (_disguise ?? components?.length)
      throw refused('An encrypted message can have no disguise and no components.');
    const body = { ...(kind === 'post' && !earlier && postPartsOf(wanted)), ...earlier?.body };
    if (earlier && typeof title === 'string') body.title = oneLine('A title', title, 300);
    if (content !== undefined) body.content = content?.trim() || undefined;
    if (attachments) body.files = await this.files.describe(attachments, body.files);
    if (embeds)
      body.embeds = embeds.map((embed) => ({
        content: embed.content,
        accent_colour: embed.accent_colour ?? undefined,
      }));

    const { message_limit } = await this.parts.client.info();
    if (lengthOf(body.content ?? '') > message_limit)
      throw refused(`A message can have at most ${message_limit} characters.`);
    if (!body.title && !body.content && !body.files?.length && !body.embeds?.length)
      throw refused('A message needs content, an attachment or an embed.');
    return body;
  }
}
