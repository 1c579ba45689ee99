/** Opens the gateway's events, and keeps pins and chains in step with them. Gives nothing for one to drop. */
import type { Id, ServerPayload } from '@eludris/todel';
import type { Engine } from './engine';
import { presentFile } from './files';

type Edit = Extract<ServerPayload, { op: 'MESSAGE_UPDATE' }>['d'];

async function openEdit({ reader, places }: Engine, { encryption, ...edit }: Edit): Promise<Edit> {
  const {
    channel_id,
    message_id: id,
    data: { pubkey, ciphertext },
    edited_at: at,
  } = edit;
  if (ciphertext !== undefined) await places.isEncrypted(channel_id).catch(() => undefined);
  else if (!places.isPinned(channel_id)) return edit;
  const { verdict, opened } = await reader.openEdit(channel_id, { id, pubkey, ciphertext, at });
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

export async function openEvent(
  engine: Engine,
  payload: ServerPayload,
): Promise<ServerPayload | undefined> {
  if (!('d' in payload)) return payload;
  const { places, reader, upkeep } = engine;
  const forget = (id: Id) => reader.loaded.delete(id);
  const { op, d } = payload;
  switch (op) {
    case 'AUTHENTICATED':
      await engine.learnOwnId(d.user.id);
      await places.note([...d.spheres, ...d.conversations]);
      upkeep.resume();
      break;
    case 'SPHERE_JOIN':
    case 'CHANNEL_CREATE':
    case 'CHANNEL_UPDATE':
      await places.note([d]);
      engine.markBehind(d.id);
      break;
    case 'SPHERE_CHANNEL_CREATE':
      await places.note([d.channel]);
      engine.markBehind(d.channel.id);
      break;
    case 'SPHERE_UPDATE': {
      const sphere = engine.client.state?.spheres.find(({ id }) => id === d.sphere_id);
      if (sphere && d.data.encrypted) await places.note([{ ...sphere, encrypted: true }]);
      break;
    }
    case 'SPHERE_CHANNEL_UPDATE':
      if (d.data.own_keys) await places.pin(d.channel_id, { sphere: d.sphere_id, own: true });
      break;
    case 'KEYS_UPDATE':
      upkeep.noteKeys(d.user_id);
      break;
    case 'CHAIN_UPDATE':
      upkeep.noteChain(d);
      break;

    case 'MESSAGE_CREATE':
    case 'POST_CREATE':
    case 'COMMENT_CREATE':
    case 'POST_UPDATE':
    case 'COMMENT_UPDATE': {
      const placeId =
        'channel' in d ? undefined : reader.loaded.get('post_id' in d ? d.post_id : d.id)?.placeId;
      const [opened] = await reader.open([d], { placeId, isLive: op.endsWith('CREATE') });
      return { ...payload, d: opened } as ServerPayload;
    }
    case 'MESSAGE_UPDATE':
      return { ...payload, d: await openEdit(engine, d) };
    case 'MESSAGE_DELETE':
      forget(d.message_id);
      break;
    case 'POST_DELETE':
    case 'COMMENT_DELETE':
      forget('comment_id' in d ? d.comment_id : d.post_id);
      break;
    // Nobody has signed these, and an honest instance sends none for an encrypted place.
    case 'MESSAGE_EMBED_POPULATE':
    case 'INTERACTION_CREATE':
    case 'INTERACTION_ANSWER':
      if (places.isPinned(d.channel_id)) return undefined;
  }
  return payload;
}
