import { settingsIn } from '@eludris/chat';
import { invalid, UserSettings } from '@eludris/todel';
import { anyone, ownAccount, read, write } from '../access';

const MAX_BYTES = 64 * 1024;
const MAX_DEPTH = 16;

const fitsDepth = (value: unknown, left: number): boolean =>
  typeof value !== 'object' ||
  value === null ||
  (left > 0 && Object.values(value).every((inner) => fitsDepth(inner, left - 1)));

export const getSettings = read({
  method: 'GET',
  path: '/users/@me/settings',
  summary: 'Read your synced settings.',
  bucket: 'user_settings',
  guard: anyone,
  response: { status: 200, schema: UserSettings },
  handler: async ({ db }, { userId }) => settingsIn((await ownAccount(db, userId)).settings),
});

export const editSettings = write({
  method: 'PATCH',
  path: '/users/@me/settings',
  summary: 'Set some of your synced settings. Null removes one.',
  bucket: 'user_settings',
  guard: anyone,
  body: UserSettings,
  response: { status: 200, schema: UserSettings },
  async handler({ db, emit }, { userId, body }) {
    if (!fitsDepth(body, MAX_DEPTH))
      throw invalid('body', `Settings can be nested at most ${MAX_DEPTH} deep`);
    const merged = { ...settingsIn((await ownAccount(db, userId)).settings), ...body };
    const settings = Object.fromEntries(
      Object.entries(merged).filter(([, value]) => value !== null),
    );
    const json = JSON.stringify(settings);
    if (Buffer.byteLength(json) > MAX_BYTES)
      throw invalid('body', `Settings can take at most ${MAX_BYTES} bytes in all`);
    await db.updateTable('users').set({ settings: json }).where('id', '=', userId).execute();
    emit({ to: [userId] }, { op: 'USER_SETTINGS_UPDATE', d: settings });
    return settings;
  },
});
