import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import {
  eventually,
  fixture,
  invalidField,
  isDeployed,
  multipart,
  ok,
  startInstance,
  statusesOf,
  TestUser,
} from '@eludris/testing';

const { password } = TestUser;

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

const effisAs = (user, at = instance) =>
  at.effis.under('/v0.4').with(user ? { authorization: user.token } : {});

async function upload(user, bucket, ...fields) {
  const file = ['file', fixture('media/plain.png'), 'a.png'];
  return (await ok(effisAs(user).postForm(`/${bucket}`, file, ...fields))).id;
}
const transient = (user, bucket = 'attachments') => upload(user, bucket, ['transient', 'true']);
const stored = async (...ids) =>
  (await instance.query(`select id from files where id in (${ids}) order by id`)).map(
    ({ id }) => id,
  );

describe('a transient upload', () => {
  it('goes with the last message that holds it, while a published one stays', async () => {
    const [moderator, ada] = [await instance.signUp(), await instance.signUp()];
    const { general } = await moderator.createSphere({}, ada);
    const M = `/channels/${general}/messages`;
    const [picture, lasting] = [
      await transient(ada),
      await upload(ada, 'attachments', ['private', 'false']),
    ];
    const attachments = [picture, lasting].map((file_id) => ({ file_id }));
    expect(await moderator.post(M, { attachments })).toMatchObject(invalidField('attachments-0'));
    const [first, second] = [
      await ada.say(general, 'Mine', { attachments }),
      await moderator.say(general, 'Seen', { attachments }),
    ];

    await ok(moderator.delete(`${M}/${first.id}`));
    expect(await stored(picture, lasting)).toEqual([picture, lasting]);
    await ok(moderator.patch(`${M}/${second.id}`, { attachments: [] }));
    expect(await statusesOf(effisAs().get(`/${picture}`), effisAs().get(`/${lasting}`))).toEqual([
      404, 200,
    ]);
  });

  it.each([
    ['avatars', ({ ada }, avatar) => ada.patch('/users/profile', { avatar })],
    ['banners', ({ ada }, banner) => ada.patch('/users/profile', { banner })],
    [
      'member-avatars',
      ({ ada, S }, sphere_avatar) => ada.patch(`${S}/members/@me`, { sphere_avatar }),
    ],
    [
      'member-banners',
      ({ ada, S }, sphere_banner) => ada.patch(`${S}/members/@me`, { sphere_banner }),
    ],
    ['sphere-icons', ({ ada, S }, icon) => ada.patch(S, { icon })],
    ['sphere-banners', ({ ada, S }, banner) => ada.patch(S, { banner })],
    ['sphere-icons', ({ ada, group }, icon) => ada.patch(`/channels/${group}`, { icon })],
  ])(
    'in %s outlasts its day while it is shown, and goes when it is replaced',
    async (bucket, show) => {
      const ada = await instance.signUp();
      const scene = {
        ada,
        S: `/spheres/${(await ada.createSphere()).id}`,
        group: await ada.make('/channels', { name: 'x' }),
      };
      const [first, second, unused] = [
        await transient(ada, bucket),
        await transient(ada, bucket),
        await transient(ada, bucket),
      ];
      await ok(show(scene, first));
      await instance.query(
        `update files set check_at = check_at - 86400000 where id in (${[first, unused]})`,
      );
      await eventually(async () =>
        expect(await stored(first, second, unused)).toEqual([first, second]),
      );
      await ok(show(scene, second));
      expect(await stored(first, second)).toEqual([second]);
    },
  );

  it('goes with its sphere, its group and its membership', async () => {
    const [ada, bo] = [await instance.signUp(), await instance.signUp()];
    const ids = [
      await transient(ada, 'sphere-icons'),
      await transient(ada, 'sphere-icons'),
      await transient(ada, 'emojis'),
      await transient(ada),
      await transient(bo, 'member-avatars'),
    ];
    const { id, general } = await ada.createSphere({ icon: ids[0] }, bo);
    const group = await ada.make('/channels', { name: 'x', icon: ids[1] });
    await ada.make(`/spheres/${id}/emojis`, { name: 'xx', file_id: ids[2] });
    await ada.say(general, null, { attachments: [{ file_id: ids[3] }] });
    await ok(bo.patch(`/spheres/${id}/members/@me`, { sphere_avatar: ids[4] }));
    await ok(bo.delete(`/spheres/${id}/members/@me`));
    await ok(ada.delete(`/channels/${group}`));
    await ok(ada.delete(`/spheres/${id}`));
    await eventually(async () => expect(await stored(...ids)).toEqual([]));
    expect(await ok(ada.get('/account/storage'))).toEqual({ bytes: 0, files: 0, quota: null });
  });
});

it("erases an account's earlier avatars and banners, and no file that is someone else's", async () => {
  const [ada, bo] = [await instance.signUp(), await instance.signUp()];
  const own = [
    await upload(ada, 'avatars'),
    await upload(undefined, 'avatars'),
    await upload(ada, 'avatars'),
  ];
  const [bos, shared] = [await upload(bo, 'avatars'), await upload(undefined, 'avatars')];
  for (const avatar of [bos, shared, ...own]) await ok(ada.patch('/users/profile', { avatar }));
  await ok(bo.patch('/users/profile', { avatar: shared }));
  own.push(await upload(ada, 'banners'), await transient(ada));
  const attachment = await upload(ada, 'attachments');

  await ok(ada.delete('/users', { password }));
  await eventually(async () =>
    expect(await stored(...own, bos, shared, attachment)).toEqual([bos, shared, attachment]),
  );
  await eventually(async () =>
    expect(await instance.query(`select * from storage_usage where owner_id = ${ada.id}`)).toEqual(
      [],
    ),
  );
});

describe('with quotas', () => {
  let small;
  beforeAll(async () => {
    const quotas = { user: '100kB', anonymous: '50kB', instance: '400kB' };
    small = await startInstance({ settings: { effis: { quotas } } });
  });
  const send = (user, size) => effisAs(user, small).upload(randomBytes(size));

  it("counts a user's, their bots' and their webhooks' uploads together, even in parallel", async () => {
    const ada = await small.signUp();
    const bot = await ada.createBot();
    const statuses = await statusesOf(
      ...[ada, bot, ada, bot, ada, bot].map((user) => send(user, 30_000)),
    );
    expect(statuses.sort()).toEqual([200, 200, 200, 413, 413, 413]);
    expect(await ok(bot.get('/account/storage'))).toEqual({
      bytes: 90_000,
      files: 3,
      quota: 100_000,
    });
    expect((await send(ada, 5_000_000)).body.info).toMatch(
      /your storage quota: 10 kB of 100 kB is left/,
    );
    const { general } = await ada.createSphere();
    const { id, token } = await ok(ada.post(`/channels/${general}/webhooks`, { name: 'x' }));
    const { bytes, headers } = multipart(['file', randomBytes(30_000), 'a.bin']);
    expect((await small.api.post(`/webhooks/${id}/${token}`, bytes, headers)).status).toBe(413);

    const [held, spare] = await ok(ada.get('/account/files'));
    expect(spare).toMatchObject({ size: 30_000, held: false, transient: false });
    await ada.say(general, null, { attachments: [{ file_id: held.id }] });
    const remove = (user, file) => user.delete(`/account/files/${file.id}`);
    expect(await statusesOf(remove(ada, held), remove(await small.signUp(), spare))).toEqual([
      422, 404,
    ]);
    await ok(remove(ada, spare));
    await ok(send(ada, 40_000));
  });

  it('has one for all anonymous uploads, in both versions, and one for the instance', async () => {
    await ok(send(undefined, 40_000));
    expect((await small.effis.upload(randomBytes(20_000))).body).toMatchObject({
      status: 413,
      data: { error: expect.stringMatching(/anonymous/) },
    });
    await ok(
      small.effis
        .with({ authorization: (await small.signUp()).token })
        .upload(randomBytes(100_000)),
    );
    await ok(send(await small.signUp(), 100_000));
    const last = await small.signUp();
    expect((await send(last, 70_000)).body).toMatchObject({
      status: 507,
      info: expect.stringMatching(/instance/),
    });
    await ok(send(last, 60_000));
    await eventually(() => expect(small.filesOnDisk()).toHaveLength(7));
  });

  it('counts what was stored before the upgrade', async () => {
    await small.stop();
    await small.query('delete from storage_usage');
    await small.query(`delete from migrations where name like '014-%'`);
    await small.start();
    expect((await send(await small.signUp(), 1)).status).toBe(507);
  });
});

it('keeps a reserve of free disk from uploads, and goes on taking messages', async () => {
  const { bavail, bsize } = statfsSync(instance.folder);
  const full = await startInstance({ settings: { effis: { min_free_disk: 2 * bavail * bsize } } });
  expect((await effisAs(undefined, full).upload('x')).body).toMatchObject({
    status: 507,
    info: 'The server has no disk space left for uploads',
  });
  const ada = await full.signUp();
  await ada.say((await ada.createSphere()).general, 'Still here');
});

(isDeployed ? describe.skip : describe)('the SQLite file', () => {
  const textOn = ({ folder }) =>
    readdirSync(join(folder, 'data'))
      .filter((name) => name.startsWith('eludris.db'))
      .map((name) => readFileSync(join(folder, 'data', name), 'latin1'))
      .join();

  async function chatter(own) {
    const [ada, bo] = [await TestUser.signUp(own, 'qqsecretname'), await own.signUp()];
    const { general } = await bo.createSphere({}, ada);
    await ok(ada.patch('/users/profile', { bio: 'qqsecretbio', display_name: 'qqsecretshown' }));
    for (let round = 0; round < 30; round++) {
      await Promise.all(
        Array.from({ length: 40 }, (_, n) =>
          n % 2
            ? bo.say(general, `harmless ${round} ${'x'.repeat(n * 9)}`)
            : ada.say(general, `qqsecret${round}w${n} ${'y'.repeat(n * 9)}`),
        ),
      );
    }
    await eventually(async () => {
      const [{ n }] = await own.query('select count(*) as n from search_entries');
      expect(n).toBe(1200);
    });
    expect(textOn(own)).toContain('qqsecret29w38');
    return ada;
  }

  it.each(['running', 'stopped'])(
    'holds no erased text, on an instance that is %s',
    async (state) => {
      const own = await startInstance();
      const ada = await chatter(own);
      if (state === 'stopped') await own.stop();
      await own.cli(['users', 'delete', `${ada.id}`, '--yes', '--with-content']);
      await eventually(() => expect(textOn(own).match(/qqsecret\w*/g)).toBeNull());
      expect(textOn(own)).toContain('harmless 29');
    },
  );

  it.each([
    ['an earlier release deleted', 0],
    ['an erasure left in a large file', 2],
  ])('loses at a start what %s', async (_, mark) => {
    const own = await startInstance();
    await own.stop();
    await own.query(
      `insert into messages (id, channel_id, author_id, content) values (9, 9, 1, '${'qqsecret'.repeat(2000)}')`,
    );
    await own.query('create table ballast as select zeroblob(17000000)');
    await own.query('delete from messages');
    await own.query(`pragma user_version = ${mark}`);
    expect(textOn(own)).toContain('qqsecret');
    await own.start();
    expect(textOn(own)).not.toContain('qqsecret');
  });
});
