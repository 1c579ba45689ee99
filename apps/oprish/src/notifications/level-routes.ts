import { countRows, type Work } from '@eludris/db';
import { LevelChange, NotificationLevel, Nullable, type Id } from '@eludris/todel';
import Type from 'typebox';
import { inChannel, isInSphere, write } from '../access';
import { requireRoom } from '../limits';

const SETTING = {
  method: 'PUT',
  bucket: 'edit_notifications',
  body: Type.Object({ level: Nullable(NotificationLevel) }),
  response: { status: 200, schema: LevelChange },
} as const;

async function setLevel(
  { db, emit }: Work,
  user_id: Id,
  sphere_id: Id | null,
  change: LevelChange,
): Promise<LevelChange> {
  const { target_id, level } = change;
  await db
    .deleteFrom('notification_levels')
    .where((eb) => eb.and({ user_id, target_id }))
    .execute();
  if (level) {
    requireRoom('levels', await countRows(db, 'notification_levels', { user_id }));
    await db
      .insertInto('notification_levels')
      .values({ user_id, target_id, sphere_id, level })
      .execute();
  }
  emit({ to: [user_id] }, { op: 'NOTIFICATION_LEVEL_UPDATE', d: change });
  return change;
}

export const setSphereLevel = write({
  ...SETTING,
  path: '/spheres/:sphere/notifications',
  summary: 'Choose what you are told of in a sphere. Null brings back the default.',
  guard: isInSphere,
  handler: (work, { userId, access: { sphere }, body: { level } }) =>
    setLevel(work, userId, sphere.id, { target_id: sphere.id, level }),
});

export const setChannelLevel = write({
  ...SETTING,
  path: '/channels/:channelId/notifications',
  summary: "Choose what you are told of in a channel. With null it follows its sphere's level.",
  guard: inChannel('ViewChannel'),
  handler: (work, { userId, access: { channel }, body: { level } }) =>
    setLevel(work, userId, channel.sphere_id, { target_id: channel.id, level }),
});
