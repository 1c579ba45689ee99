import { loadChannel, presentSphereChannel } from '@eludris/chat';
import { countRows, type Queries, type RowOf } from '@eludris/db';
import {
  Channel,
  ChannelCreate,
  ChannelEdit,
  invalid,
  SphereChannel,
  type Id,
  type Override,
} from '@eludris/todel';
import {
  audienceIn,
  changingChannels,
  inSphere,
  onSphereChannel,
  read,
  requireMayOverride,
  seesChannel,
  write,
  type SphereAccess,
} from '../access';
import { audit } from '../audit/audit';
import { changesIn } from '../fields';
import { requireRoom } from '../limits';
import { dropChannels } from './channels';
import { channelsUnder, place, renumber } from './ordering';

async function requireCategory(db: Queries, sphere_id: Id, id: Id): Promise<void> {
  if ((await countRows(db, 'categories', { id, sphere_id })) === 0) {
    throw invalid('category_id', 'This sphere has no such category');
  }
}

/** A rule that says nothing is dropped, as it is when it is set later. */
function readOverrides(access: SphereAccess, wanted: Override[]): Override[] | undefined {
  if (new Set(wanted.map(({ role_id }) => role_id)).size < wanted.length)
    throw invalid('overrides', 'overrides must name each role only once');
  for (const override of wanted) requireMayOverride(access, override);
  const overrides = wanted
    .filter(({ allow, deny }) => allow + deny > 0)
    .map(({ role_id, allow, deny }) => ({ role_id, allow, deny }));
  return overrides.length > 0 ? overrides : undefined;
}

export const getChannel = read({
  method: 'GET',
  path: '/channels/:channelId',
  summary: 'Look a channel up.',
  auth: 'optional',
  bucket: 'get_channel',
  guard: seesChannel,
  response: { status: 200, schema: Channel },
  handler: ({ db }, { access }) => loadChannel(db, access.channel),
});

export const createChannel = write({
  method: 'POST',
  path: '/spheres/:sphereId/channels',
  summary: 'Add a channel, last in its category.',
  bucket: 'create_channel',
  guard: inSphere('ManageChannel'),
  body: ChannelCreate,
  response: { status: 200, schema: SphereChannel },
  async handler(work, { access, params: { sphereId: sphere_id }, body: { type, name, ...body } }) {
    const { db } = work;
    const category_id = body.category_id ?? sphere_id;
    await requireCategory(db, sphere_id, category_id);
    requireRoom('channels', await countRows(db, 'channels', { sphere_id }));
    const position = (await channelsUnder(db, sphere_id, category_id)).length;
    const channel = {
      type,
      id: work.newId(),
      sphere_id,
      name,
      topic: (type === 'TEXT' && body.topic) || undefined,
      position,
      category_id,
      slow_mode: body.slow_mode || undefined,
    };
    const overrides = readOverrides(access, body.overrides ?? []);
    await changingChannels(work, sphere_id, () =>
      db
        .insertInto('channels')
        .values({ ...channel, overrides: overrides && JSON.stringify(overrides) })
        .execute(),
    );
    await audit(work, access, 'CHANNEL_CREATE', { channel_id: channel.id, note: name });
    return { ...channel, overrides };
  },
});

/** Gives the position that the channel got. */
async function move(
  db: Queries,
  sphereId: Id,
  channel: RowOf<'channels'>,
  categoryId: Id | undefined,
  wanted: number,
) {
  const from = channel.category_id ?? sphereId;
  const to = categoryId ?? from;
  await requireCategory(db, sphereId, to);
  const left = (await channelsUnder(db, sphereId, from)).filter(({ id }) => id !== channel.id);
  if (to !== from) await renumber(db, 'channels', left);
  return place(db, 'channels', await channelsUnder(db, sphereId, to), channel, wanted);
}

export const editChannel = write({
  method: 'PATCH',
  path: '/spheres/:sphereId/channels/:channelId',
  summary: 'Change or move a channel.',
  bucket: 'edit_channel',
  guard: onSphereChannel('ManageChannel'),
  body: ChannelEdit,
  response: { status: 200, schema: SphereChannel },
  async handler(work, { params: { sphereId: sphere_id, channelId: channel_id }, access, body }) {
    const { channel } = access;
    const data = changesIn(ChannelEdit, body, ['name', 'position', 'category_id']);
    if (data.topic === '' || (data.topic && channel.type === 'VOICE')) data.topic = null;
    if (data.slow_mode === 0) data.slow_mode = null;
    if (data.position === undefined && data.category_id !== undefined)
      throw invalid('body', 'category_id needs a position as well');

    const columns = () => ({
      ...data,
      slow_mode: data.slow_mode === undefined ? channel.slow_mode : (data.slow_mode ?? 0),
    });
    const save = async () => {
      if (data.position !== undefined)
        data.position = await move(work.db, sphere_id, channel, data.category_id, data.position);
      await work.db.updateTable('channels').set(columns()).where('id', '=', channel_id).execute();
      work.emit(audienceIn(access), {
        op: 'SPHERE_CHANNEL_UPDATE',
        d: { sphere_id, channel_id, data },
      });
    };
    await (data.position === undefined ? save() : changingChannels(work, sphere_id, save));
    await audit(work, access, 'CHANNEL_UPDATE', { channel_id, note: Object.keys(data).join(', ') });
    return presentSphereChannel({ ...channel, ...columns() });
  },
});

export const deleteChannel = write({
  method: 'DELETE',
  path: '/spheres/:sphereId/channels/:channelId',
  summary: 'Delete a channel with its messages.',
  bucket: 'delete_channel',
  guard: onSphereChannel('ManageChannel'),
  response: { status: 200 },
  async handler(work, { params: { sphereId: sphere_id }, access }) {
    const { db } = work;
    const { id, name, category_id, overrides } = access.channel;
    await changingChannels(work, sphere_id, async () => {
      await dropChannels(db, overrides === null ? sphere_id : null, [id]);
      await renumber(db, 'channels', await channelsUnder(db, sphere_id, category_id ?? sphere_id));
    });
    await audit(work, access, 'CHANNEL_DELETE', {
      channel_id: overrides === null ? undefined : id,
      note: name,
    });
  },
});
