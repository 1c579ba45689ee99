import { pipeline } from 'node:stream/promises';
import { privateUser, publicUser } from '@eludris/chat';
import { notFound, ProfileEdit, SizeQuery, User, wantedSide } from '@eludris/todel';
import Type from 'typebox';
import { anyone, findUser, ownAccount, read, requireMayLookUp, write } from '../access';
import { route } from '../context';
import { changesIn, requireLength, ID_OR_NAME } from '../fields';
import { requireFile } from '../files/fields';
import { portraitsChanged } from '../files/portraits';
import { updateUser } from './users';

export const getUser = read({
  method: 'GET',
  path: '/users/:user',
  summary: 'Look a user up by ID, username or `@me`.',
  auth: 'optional',
  admitsUnconfirmed: true,
  bucket: 'get_user',
  guard: anyone,
  response: { status: 200, schema: User },
  async handler({ db, config }, { userId, caller, params }) {
    await requireMayLookUp(db, config, caller, params.user);
    const user = await findUser(db, params.user, userId);
    return user.id === userId ? privateUser(user) : publicUser(user);
  },
});

export const getAvatar = route({
  method: 'GET',
  path: '/users/:user/avatar',
  summary: "Fetch a user's avatar.",
  auth: 'optional',
  bucket: 'get_avatar',
  params: Type.Object({ user: ID_OR_NAME.user }),
  query: SizeQuery,
  response: { status: 200, bytes: true },
  async handler({ database, files }, { caller, params, query, raw: { response } }) {
    const { avatar } = await findUser(database.db, params.user, caller?.userId);
    const file = avatar !== null && (await files.find(`${avatar}`));
    if (!file) throw notFound();
    const side = wantedSide(query);
    const { object_key, size } = side === undefined ? file : await files.renditions.fit(file, side);
    const content = await files.storage.open(object_key);
    if (!content) throw notFound();
    response.writeHead(200, {
      'Content-Type': file.content_type,
      'Content-Length': size,
      'Cache-Control': 'no-cache',
    });
    // The head has gone out, so a broken connection is all that the client can be told.
    await pipeline(content, response).catch(() => undefined);
  },
});

export const editProfile = write({
  method: 'PATCH',
  path: '/users/profile',
  summary: 'Change your profile.',
  bucket: 'edit_profile',
  guard: anyone,
  body: ProfileEdit,
  response: { status: 200, schema: User },
  async handler(work, { userId, body }) {
    const { status, ...changes } = changesIn(ProfileEdit, body, ['status_type', 'dm_policy']);
    requireLength('bio', changes.bio, work.config.bioLimit);
    await requireFile(work.db, userId, 'avatar', changes.avatar, 'avatars');
    await requireFile(work.db, userId, 'banner', changes.banner, 'banners');
    const { avatar, banner } = await ownAccount(work.db, userId);
    const user = await updateUser(work, userId, { ...changes, status_text: status });
    await portraitsChanged(work.db, userId, [avatar, banner, changes.avatar, changes.banner]);
    return user;
  },
});
