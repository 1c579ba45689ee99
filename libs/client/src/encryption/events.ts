/** Opens the gateway's events, and keeps pins and chains in step with them. Gives nothing for one to drop. */
import type { Id, ServerPayload } from '@eludris/todel';
import type { Engine } from './engine';
import { presentFile } from './files';
import { openShown } from './replies';
import { EVENTS, type DataOf, type HandledEvent } from './treatments';

type Edit = DataOf<'MESSAGE_UPDATE'>;

const DROP = Symbol('drop');

/** It may give the event's data anew, or `DROP`. */
type Handler<Data> = (engine: Engine, d: Data) => unknown;

/** The place in which this device has read a message counts for more than the one that an event names. */
const placeOf = ({ reader }: Engine, channelId: Id, messageId?: Id): Id =>
  (messageId === undefined ? undefined : reader.loaded.get(messageId)?.placeId) ?? channelId;

async function openEdit(engine: Engine, { encryption, ...claimed }: Edit): Promise<Edit> {
  const { reader, places } = engine;
  const { message_id: id, edited_at: at } = claimed;
  const { encryption: forged, ...data } = claimed.data as Edit['data'] & Pick<Edit, 'encryption'>;
  const { pubkey, ciphertext } = data;
  const channel_id = placeOf(engine, claimed.channel_id, id);
  if (ciphertext !== undefined) await places.isEncrypted(channel_id).catch(() => undefined);
  else if (!places.isPinned(channel_id)) return { ...claimed, data };
  const { verdict, opened } = await reader.openEdit(channel_id, { id, pubkey, ciphertext, at });
  const edit = { channel_id, message_id: id, edited_at: opened?.value.time ?? at };
  if (!opened) return { ...edit, data: {}, encryption: verdict };
  const { content = null, files = [], embeds } = opened.value.body;
  const attachments = files
    .map(presentFile)
    .map(({ file: { id: file_id, key }, description, spoiler }) => ({
      file_id,
      key,
      description,
      spoiler,
    }));
  return {
    ...edit,
    data: { content, embeds, attachments: opened.value.body.files && attachments },
    encryption: verdict,
  };
}

const markBehind = (engine: Engine, { id }: { id: Id }): void => engine.markBehind(id);

/** Nobody has signed these, and an honest instance sends none for an encrypted place. */
const dropIfEncrypted = (engine: Engine, d: { channel_id: Id; message_id?: Id }) =>
  engine.places.isPinned(placeOf(engine, d.channel_id, d.message_id)) ? DROP : undefined;

const HANDLERS: { [Op in HandledEvent]: Handler<DataOf<Op>> } = {
  async AUTHENTICATED(engine, { user }) {
    await engine.learnOwnId(user.id);
    engine.upkeep.resume();
  },
  SPHERE_JOIN: markBehind,
  CHANNEL_CREATE: markBehind,
  CHANNEL_UPDATE: markBehind,
  SPHERE_CHANNEL_CREATE: (engine, { channel }) => engine.markBehind(channel.id),
  async SPHERE_UPDATE({ client, places }, { sphere_id, data }) {
    const sphere = client.state?.spheres.find(({ id }) => id === sphere_id);
    if (sphere && data.encrypted) await places.note([{ ...sphere, encrypted: true }]);
  },
  async SPHERE_CHANNEL_UPDATE({ places }, { channel_id, sphere_id, data }) {
    if (data.own_keys) await places.pin(channel_id, { sphere: sphere_id, own: true });
  },
  KEYS_UPDATE: ({ upkeep }, { user_id }) => upkeep.noteKeys(user_id),
  CHAIN_UPDATE: ({ upkeep }, chain) => upkeep.noteChain(chain),

  MESSAGE_UPDATE: openEdit,
  MESSAGE_DELETE: ({ reader }, { message_id }) => reader.loaded.delete(message_id),
  POST_DELETE: ({ reader }, { post_id }) => reader.loaded.delete(post_id),
  COMMENT_DELETE: ({ reader }, { comment_id }) => reader.loaded.delete(comment_id),
  MESSAGE_EMBED_POPULATE: dropIfEncrypted,
  INTERACTION_CREATE: dropIfEncrypted,
  INTERACTION_ANSWER: dropIfEncrypted,
};

export async function openEvent(
  engine: Engine,
  payload: ServerPayload,
): Promise<ServerPayload | undefined> {
  const treatment = EVENTS[payload.op];
  if (!treatment || !('d' in payload) || !(treatment.gives ?? treatment.hasHandler)) return payload;
  const d = await openShown(engine, treatment, payload.d, {
    sphereId: treatment.at === undefined ? undefined : (payload.d as { sphere_id?: Id }).sphere_id,
    isLive: payload.op.endsWith('_CREATE'),
  });
  const handler = (HANDLERS as Record<string, Handler<unknown> | undefined>)[payload.op];
  const handled = await handler?.(engine, d);
  return handled === DROP ? undefined : ({ ...payload, d: handled ?? d } as ServerPayload);
}
