import { presentSphereChannel } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import {
  Channel,
  ChannelCreate,
  ChannelEdit,
  invalid,
  SphereChannel,
  type Id,
} from '@eludris/todel';
import { read, write } from '../access/guarded-route';
import { inSphere, onSphereChannel, seesChannel } from '../access/guards';
import { changesIn, countRows } from '../fields';
import { requireRoom } from '../limits';
import { memberIdsOf } from '../spheres/membership';
import { dropChannels } from './channels';
import { channelsUnder, place, renumber } from './ordering';

async function requireCategory(db: Queries, sphere_id: Id, id: Id): Promise<void> {
  if ((await countRows(db, 'categories', { id, sphere_id })) === 0) {
    throw invalid('category_id', 'This sphere has no such category');
  }
}

export const getChannel = read({
  method: 'GET',
  path: '/channels/:channelId',
  summary: 'Look a channel up.',
  auth: 'optional',
  bucket: 'get_channel',
  guard: seesChannel,
  response: { status: 200, schema: Channel },
  handler: (_tools, { access }) => presentSphereChannel(access),
});

export const createChannel = write({
  method: 'POST',
  path: '/spheres/:sphereId/channels',
  summary: 'Add a channel, last in its category.',
  bucket: 'create_channel',
  guard: inSphere('ManageChannel'),
  body: ChannelCreate,
  response: { status: 200, schema: SphereChannel },
  async handler({ db, newId, emit }, { params: { sphereId: sphere_id }, body }) {
    const category_id = body.category_id ?? sphere_id;
    await requireCategory(db, sphere_id, category_id);
    requireRoom('channels', await countRows(db, 'channels', { sphere_id }));
    const position = (await channelsUnder(db, sphere_id, category_id)).length;
    const topic = (body.type === 'TEXT' && body.topic) || null;
    const row = {
      id: newId(),
      type: body.type,
      sphere_id,
      category_id,
      name: body.name,
      topic,
      position,
    };
    await db.insertInto('channels').values(row).execute();

    const channel = presentSphereChannel(row);
    emit(
      { to: await memberIdsOf(db, sphere_id), grant: [row.id] },
      { op: 'SPHERE_CHANNEL_CREATE', d: { sphere_id, channel } },
    );
    return channel;
  },
});

export const editChannel = write({
  method: 'PATCH',
  path: '/spheres/:sphereId/channels/:channelId',
  summary: 'Change or move a channel.',
  bucket: 'edit_channel',
  guard: onSphereChannel('ManageChannel'),
  body: ChannelEdit,
  response: { status: 200, schema: SphereChannel },
  async handler({ db, emit }, { params: { sphereId: sphere_id }, access: { channel }, body }) {
    const data = changesIn(ChannelEdit, body, ['name', 'position', 'category_id']);
    if (data.topic === '' || (data.topic && channel.type === 'VOICE')) data.topic = null;
    if (data.position !== undefined) {
      const from = channel.category_id ?? sphere_id;
      const to = data.category_id ?? from;
      await requireCategory(db, sphere_id, to);
      const left = (await channelsUnder(db, sphere_id, from)).filter(({ id }) => id !== channel.id);
      if (to !== from) await renumber(db, 'channels', left);
      data.position = await place(
        db,
        'channels',
        await channelsUnder(db, sphere_id, to),
        channel,
        data.position,
      );
    } else if (data.category_id !== undefined) {
      throw invalid('body', 'category_id needs a position as well');
    }

    await db.updateTable('channels').set(data).where('id', '=', channel.id).execute();
    emit(
      { to: [channel.id] },
      { op: 'SPHERE_CHANNEL_UPDATE', d: { sphere_id, channel_id: channel.id, data } },
    );
    return presentSphereChannel({ ...channel, ...data });
  },
});

export const deleteChannel = write({
  method: 'DELETE',
  path: '/spheres/:sphereId/channels/:channelId',
  summary: 'Delete a channel with its messages.',
  bucket: 'delete_category',
  guard: onSphereChannel('ManageChannel'),
  response: { status: 200 },
  async handler({ db, emit }, { params: { sphereId: sphere_id }, access: { channel } }) {
    await dropChannels(db, sphere_id, [channel.id]);
    await renumber(
      db,
      'channels',
      await channelsUnder(db, sphere_id, channel.category_id ?? sphere_id),
    );
    emit(
      { to: await memberIdsOf(db, sphere_id), revoke: [channel.id] },
      { op: 'SPHERE_CHANNEL_DELETE', d: { sphere_id, channel_id: channel.id } },
    );
  },
});
