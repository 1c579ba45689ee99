// What a pinned data set holds. A feature that stores something adds it here, with its questions.
import {
  fixture,
  ok,
  startWebsite,
  TestUser,
  totpCode,
  type HttpClient,
  type Site,
  type TestInstance,
} from '@eludris/testing';
import { PERMISSIONS, permissionBits, type FileData, type Id } from '@eludris/todel';
import type { Question, Tokens } from './questions';
import { seedDevices, type Devices } from './seed-devices';
import { seedFiles, seedKeylessFiles, type KeylessFiles, type SeededFiles } from './seed-files';
import { seedPosts } from './seed-posts';
import { prepareSignIn } from './seed-sign-in';
import { cli } from './stored-data';

/** What tests need to go on using a data set. Older releases lack whatever is added later. */
export interface Landmarks {
  sphere: Id;
  general: Id;
  hidden: Id;
  /** Deleted, but its messages are still stored. */
  doomed: Id;
  /** Of the private sphere. */
  invite: string;
  signUpCode: string;
  webhook: string;
  repeated: { key: string; content: string; id: Id };
  /** Of `member`, from before the last few events. */
  cursor: string | undefined;
  direct: Id;
  cellar: Id;
  keyless: KeylessFiles;
}

export interface Seeded {
  tokens: Tokens;
  landmarks: Landmarks;
  questions: Question[];
  devices: Devices;
}

const DAY_S = 86_400;

/** Each with a word that finds it, and that no other holds. */
const TEXTS = {
  tomatoes: 'The TOMATOES are ripe',
  creme: 'Crème brûlée für alle',
  помидоры: 'Помидоры созрели',
  ντομάτες: 'Οι ντομάτες ωρίμασαν',
  الطماطم: 'نضجت الطماطم اليوم',
  עגבניות: 'עגבניות בשלות',
  टमाटर: 'टमाटर पक गए',
  西红柿: '今天的西红柿熟了',
  トマト: '庭のトマトが赤い',
  토마토: '빨간 토마토 하나',
  มะเขือเทศ: 'มะเขือเทศสุกแล้ว',
  quotes: `Quotes ' " \\ \\n %_ <b>\t𝒳 👩‍🌾\nand a second line`,
};

async function seedPeople(instance: TestInstance) {
  const signUp = (name: string) => TestUser.signUp(instance, name);
  const [owner, moderator, member, muted, banned, outsider, disabled, erased] = [
    await signUp('owner'),
    await signUp('moderator'),
    await signUp('member'),
    await signUp('muted'),
    await signUp('banned'),
    await signUp('outsider'),
    await signUp('disabled'),
    await signUp('erased'),
  ];
  await ok(
    owner.patch('/users/profile', {
      display_name: 'Propriétaire 🌱',
      status: '忙しい',
      status_type: 'BUSY',
      bio: 'Line one\nLine two',
      avatar: await owner.uploadImage('avatars'),
      banner: await owner.uploadImage('banners'),
    }),
  );
  await ok(owner.patch('/users/@me/settings', { theme: 'dark', nested: { list: [1, null, 'ü'] } }));
  await ok(owner.put('/users/member/friend'));
  await ok(member.put('/users/owner/friend'));
  await ok(outsider.put('/users/owner/friend'));
  await ok(owner.put('/users/banned/block'));
  const [secondSession, loggedOut] = [await owner.anotherSession(), await owner.anotherSession()];
  await ok(loggedOut.delete('/sessions'));
  const living = { owner, moderator, member, muted, banned, outsider };
  return { ...living, disabled, erased, secondSession, loggedOut };
}

type People = Awaited<ReturnType<typeof seedPeople>>;

async function seedSpheres({ owner, moderator, member, muted, banned, erased }: People) {
  const { id: sphere, general } = await owner.createSphere(
    {
      slug: 'garden',
      name: 'Jardín 庭',
      description: 'Open to all',
      icon: await owner.uploadImage('sphere-icons'),
      banner: await owner.uploadImage('sphere-banners'),
    },
    ...[moderator, member, muted, banned, erased],
  );
  const at = `/spheres/${sphere}`;
  const category_id = await owner.make(`${at}/categories`, { name: 'Staff' });
  const channel = (name: string, fields = {}) =>
    owner.make(`${at}/channels`, { name, type: 'TEXT', ...fields });
  const hidden = await channel('hidden', { category_id, topic: 'Для своих' });
  const [news, doomed] = [await channel('news'), await channel('doomed')];
  await channel('voice', { type: 'VOICE' });

  const allow = permissionBits('ManageMessages', 'BanMembers', 'TimeoutMembers', 'MoveMembers');
  const staff = await owner.make(`${at}/roles`, { name: 'Staff', colour: '#e67e22', allow });
  const quiet = await owner.make(`${at}/roles`, { name: 'Quiet', deny: PERMISSIONS.React });
  await ok(owner.put(`${at}/members/moderator/roles/${staff}`));
  for (const name of ['moderator', 'muted'])
    await ok(owner.put(`${at}/members/${name}/roles/${quiet}`));
  const override = (id: Id, role: Id | 'default', rule: object) =>
    ok(owner.put(`/channels/${id}/permissions/${role}`, { allow: 0, deny: 0, ...rule }));
  await override(hidden, 'default', { deny: PERMISSIONS.ViewChannel });
  await override(hidden, staff, { allow: PERMISSIONS.ViewChannel });
  await override(news, 'default', { deny: PERMISSIONS.SendMessage });
  await ok(
    member.patch(`${at}/members/member`, {
      nickname: 'Садовник',
      sphere_bio: 'Grows things',
      sphere_status: 'Weeding',
      sphere_avatar: await member.uploadImage('member-avatars'),
    }),
  );
  const file_id = await owner.uploadImage('emojis');
  const emoji = await owner.make(`${at}/emojis`, { name: 'sprout', file_id });

  const cellar = await owner.createSphere({ slug: 'cellar', type: 'HYBRID', private: true });
  const invite = async (body: object) =>
    (await ok<{ code: string }>(owner.post('/spheres/cellar/invites', body))).code;
  const invites = [await invite({}), await invite({ max_uses: 5, expires_in: 7 * DAY_S })] as const;
  await ok(member.post(`/invites/${invites[1]}`));
  await member.say(cellar.general, 'For members only');
  return { sphere, general, hidden, news, doomed, emoji, invites, cellar: cellar.general };
}

type Spheres = Awaited<ReturnType<typeof seedSpheres>>;

async function seedMessages(
  { owner, moderator, member, muted, banned, erased }: People,
  { general, hidden, news, doomed, emoji }: Spheres,
  { photo, secret }: SeededFiles,
) {
  const messages = `/channels/${general}/messages`;
  for (const text of Object.values(TEXTS)) await member.say(general, text);
  for (const user of [muted, erased]) await user.say(general, `A word from ${user.username}`);
  const first = await owner.say(general, 'A frist draft');
  await ok(owner.patch(`${messages}/${first.id}`, { content: 'A corrected draft' }));
  await ok(member.put(`/channels/${general}/ack/${first.id}`));
  await moderator.say(general, `A reply for <@${member.id}>`, { reference: first.id });
  for (const user of [owner, member]) {
    await ok(user.post(`${messages}/${first.id}/reactions`, { type: 'UNICODE', emoji: '👍🏽' }));
    await ok(user.post(`${messages}/${first.id}/reactions`, { type: 'CUSTOM', emoji }));
  }
  const withdrawn = await member.say(general, 'Withdrawn');
  await owner.say(general, 'A reply to nothing', { reference: withdrawn.id });
  await ok(moderator.delete(`${messages}/${withdrawn.id}`));
  await owner.say(general, null, {
    embeds: [{ content: 'Inside an embed', color: 12, border_colour: 200 }],
    attachments: [{ file_id: photo.id, description: 'Une photo', spoiler: true }],
    _disguise: { name: 'Scarecrow' },
  });
  await moderator.say(hidden, 'Staff tomatoes', {
    attachments: [{ file_id: secret.id, key: secret.key }],
  });
  await owner.say(news, 'An announcement');
  for (const word of ['one', 'two', 'three']) await member.say(doomed, `Doomed ${word}`);

  const site = await startWebsite((_request, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end('<title>A page</title>'),
  );
  const gateway = await owner.connect();
  await owner.say(general, `See ${site.url}/page`);
  await gateway.next('MESSAGE_EMBED_POPULATE');
  gateway.socket.close();

  const spam = await banned.say(general, 'Buy now');
  await ok(member.post('/reports', { type: 'MESSAGE', id: spam.id, reason: 'Спам' }));
  await ok(member.post('/reports', { type: 'USER', id: banned.id, reason: 'Again' }));
  const repeated = { key: 'sent-once', content: 'Sent once' };
  const headers = { 'idempotency-key': repeated.key };
  const { id } = await ok<{ id: Id }>(
    member.post(messages, { content: repeated.content }, headers),
  );
  return { ...repeated, id };
}

async function seedConversations({ owner, moderator, member }: People): Promise<[Id, Id]> {
  const direct = await owner.make('/users/member/dm', {});
  await owner.say(direct, 'Just between us');
  await member.say(direct, 'Agreed');
  await ok(owner.put('/users/moderator/friend'));
  await ok(moderator.put('/users/owner/friend'));
  const members = [member.id, moderator.id];
  const group = await owner.make('/channels', { name: 'Trío', topic: 'Plans', members });
  await moderator.say(group, `Hello <@${owner.id}>`);
  return [direct, group];
}

async function seedBots(api: HttpClient, owner: TestUser, { general }: Spheres) {
  const { token } = await ok<{ token: string }>(owner.post('/bots', { username: 'bot' }));
  const bot = api.with({ authorization: token });
  await ok(bot.get('/spheres/garden/join'));
  await ok(bot.post(`/channels/${general}/messages`, { content: 'Beep' }));
  const hook = await ok<{ id: Id; token: string }>(
    owner.post(`/channels/${general}/webhooks`, { name: 'Weather' }),
  );
  const webhook = `/webhooks/${hook.id}/${hook.token}`;
  await ok(
    api.post(webhook, {
      content: 'Rain',
      embeds: [{ title: 'Later', description: 'Sun', color: 0xf1c40f }],
    }),
  );
  return { token, webhook };
}

async function seedAdministration(
  instance: TestInstance,
  { owner, member, outsider }: People,
  { sphere, news }: Spheres,
) {
  await cli(instance, 'users promote owner');
  await ok(owner.patch(`/spheres/${sphere}/channels/${news}`, { slow_mode: 30 }));
  await ok(owner.put(`/channels/${news}/pins/${(await owner.say(news, 'Hear, @everyone')).id}`));
  await ok(member.put(`/spheres/${sphere}/notifications`, { level: 'NOTHING' }));
  await ok(owner.patch(`/spheres/${sphere}/members/member/voice`, { mute: true }));
  await ok(member.patch('/users/profile', { dm_policy: 'FRIENDS' }));
  await ok(outsider.delete(`/channels/${await outsider.make('/users/owner/dm', {})}`));
  const { password } = TestUser;
  const { secret } = await ok<{ secret: string }>(
    outsider.post('/account/two-factor', { password }),
  );
  await ok(outsider.post('/account/two-factor/enable', { code: totpCode(secret) }));
  const effis = instance.effis.with({ authorization: member.token });
  const { id: avatar } = await ok<FileData>(
    effis.upload(fixture('media/plain.png'), 'a.png', '/v0.4/avatars?transient'),
  );
  await ok(member.patch('/users/profile', { avatar }));
  await ok(outsider.post('/reports', { type: 'USER', id: member.id, reason: 'That avatar' }));
}

function questionsAbout(spheres: Spheres, conversations: Id[], tokens: Tokens): Question[] {
  const { general, hidden, news, doomed, cellar, emoji, invites } = spheres;
  const of = (as: string, ...paths: string[]) => paths.map((api) => ({ api, as }));
  const history = (id: Id) => `/channels/${id}/messages`;
  const search = (id: Id, query: string) =>
    `/channels/${id}/search?query=${encodeURIComponent(query)}`;
  const words = [...Object.keys(TEXTS), 'corrected draft', 'frist', 'withdrawn', 'rain'];
  return [
    ...Object.keys(tokens).flatMap((as) => of(as, '/users/@me')),
    ...of('owner', '/sessions', '/bots', '/users/@me/settings', '/channels', '/relationships'),
    ...of(
      'owner',
      ...['', '/members', '/bans', '/audit-log'].map((end) => `/spheres/garden${end}`),
    ),
    ...of('owner', '/spheres/cellar/invites', `/emojis/${emoji}`, `/channels/${general}/webhooks`),
    ...of('owner', ...[general, hidden, news, doomed, cellar, ...conversations].map(history)),
    ...of('member', ...words.map((word) => search(general, word)), '/spheres'),
    ...of('member', ...conversations.map((id) => search(id, 'agreed')), search(doomed, 'doomed')),
    ...['moderator', 'member'].flatMap((as) => of(as, history(hidden), search(hidden, 'tomatoes'))),
    ...of('outsider', '/discover?query=jard%C3%ADn', '/spheres/cellar', '/relationships'),
    ...of('outsider', ...invites.map((code) => `/invites/${code}`), ...conversations.map(history)),
    ...of(
      'owner',
      '/admin/log',
      '/admin/reports',
      '/admin/invites',
      '/spheres/garden/members/muted/timeout',
    ),
    ...of('member', '/account/storage', '/account/files', `/channels/${news}/pins`),
    ...of('outsider', '/account/security', '/channels'),
    ...of('pupil', '/account/security'),
    ...of('banned', '/spheres', '/relationships'),
    ...['owner', 'moderator', 'member', 'outsider'].map((as) => ({ gateway: '', as })),
    { gateway: '?members=lazy', as: 'bot' },
    { cli: 'users list' },
    { cli: 'reports list' },
  ];
}

/** Starts a site and fills it. Its last act is to delete a channel, which is soon purged. */
export async function seed(site: Site): Promise<Seeded> {
  const signIn = await prepareSignIn(site);
  const { instance } = await site.start();
  const people = await seedPeople(instance);
  const { owner, moderator, member, erased } = people;
  const spheres = await seedSpheres(people);
  const files = await seedFiles(instance);
  const repeated = await seedMessages(people, spheres, files);
  const conversations = await seedConversations(people);
  const bot = await seedBots(instance.api, owner, spheres);
  await seedAdministration(instance, people, spheres);
  const aboutPosts = await seedPosts(people, instance.api.with({ authorization: bot.token }));
  const [direct] = conversations;
  const keyless = await seedKeylessFiles(instance, people, { ...spheres, direct });
  const { devices, questions } = await seedDevices(site, member);
  const pupil = await signIn();
  await ok(erased.delete('/users', { password: TestUser.password }));
  await cli(instance, 'users disable disabled');
  const [signUpCode = ''] = /^\S+$/m.exec(await cli(instance, 'invites create --uses 3')) ?? [];
  const { avatar } = await ok<{ avatar: Id }>(owner.get('/users/@me'));

  const gateway = await member.connect();
  const { cursor } = gateway;
  gateway.socket.close();
  await gateway.closed();
  const { sphere, general, hidden, news, doomed, cellar, invites } = spheres;
  await owner.say(general, 'Said while a member was away');
  await owner.say(hidden, 'Not for that member');
  await ok(owner.patch(`/spheres/${sphere}/channels/${news}`, { name: 'notices' }));
  await ok(
    moderator.put('/spheres/garden/members/muted/timeout', { seconds: 7 * DAY_S, reason: 'Loud' }),
  );
  await ok(moderator.put('/spheres/garden/bans/banned', { reason: 'Spam 🥫' }));
  await ok(owner.delete(`/spheres/${sphere}/channels/${doomed}`));

  const tokens = {
    ...Object.fromEntries(Object.entries(people).map(([name, { token }]) => [name, token])),
    bot: bot.token,
    pupil: pupil.token,
    friend: devices.friend.token,
  };
  const { webhook } = bot;
  const invite = invites[0];
  return {
    tokens,
    devices,
    landmarks: {
      ...{ sphere, general, hidden, doomed, direct, cellar },
      ...{ invite, signUpCode, webhook, repeated, cursor, keyless },
    },
    questions: [
      ...questionsAbout(spheres, conversations, tokens),
      ...aboutPosts,
      ...questions,
      ...[...files.paths, `/v0.4/avatars/${avatar}`].map((effis) => ({ effis })),
    ],
  };
}
