import { join } from 'node:path';
import { eventually, isDeployed, prepareInstance, tempFolder, TestUser } from '@eludris/testing';
import { timeOfId } from '@eludris/todel';
import { ask, replay } from './questions';
import { ENGINES, pinnedJson, pinnedPath, releases, YEAR_MS } from './release';
import { loadData, outputOf, restoreData } from './stored-data';

const engine = isDeployed ? 'mariadb' : 'sqlite';
/** After an hour the pinned messages earn social credit, which changes the answers. */
const SOON_MS = 600_000;
const COLUMNS = isDeployed
  ? `select table_name as owner, column_name as name, column_type, is_nullable, column_default
     from information_schema.columns where table_schema = database() order by 1, 2`
  : `select t.name as owner, c.name, c.type, c."notnull", c.dflt_value
     from sqlite_master t, pragma_table_info(t.name) c where t.type = 'table' order by 1, 2`;

const dataSet = (release, madeOn) => ({
  ...pinnedJson(release, madeOn, 'facts.json'),
  answers: pinnedJson(release, madeOn, 'answers.json'),
  folder: pinnedPath(release, madeOn),
});

/** Objects may have gained fields. Lists must have the same items, in the same order. */
async function expectAnswers(instance, { tokens, answers }) {
  for (const { question, answer } of answers)
    expect({ question, answer: await ask(instance, tokens, question) }).toMatchObject({
      question,
      answer,
    });
}

/** For a release that sent files without keys. Members must find each one's key in its message. */
async function expectFilesLocked(instance, { tokens, landmarks }, { isOpen = false } = {}) {
  const { keyless, direct, cellar, hidden, general } = landmarks;
  if (!keyless) return;
  const owner = instance.api.with({ authorization: tokens.owner });
  const shown = [];
  for (const channel of [direct, cellar, hidden, general])
    for (const { attachments } of (await owner.get(`/channels/${channel}/messages`)).body)
      shown.push(...attachments.map(({ file }) => file));
  const statuses = {};
  for (const [name, id] of Object.entries(keyless)) {
    const { key = '' } = shown.find((file) => file.id === id);
    expect(`${(await instance.effis.get(`/v0.4/${id}?key=${key}`)).bytes}`).toBe(name);
    statuses[name] = (await instance.effis.get(`/v0.4/${id}`)).status;
  }
  // Nothing on record tells an anonymous upload under /v0.4 from one at the root.
  expect(statuses).toEqual({
    ...{ direct: 404, cellar: 404, hidden: 404 },
    general: isOpen ? 200 : 404,
    ...{ root: 200, borrowed: 200, anonymous: 200 },
  });
}

async function expectWritable(instance, { tokens, landmarks }) {
  const { sphere, general, hidden, doomed, invite, signUpCode, webhook, repeated } = landmarks;
  const as = (name) => instance.api.with({ authorization: tokens[name] });
  const messages = `/channels/${general}/messages`;
  const newest = (await as('owner').get(messages)).body.at(-1);
  const member = await TestUser.logIn(instance, 'member');
  const gateway = await instance.connect(`/v0.4?token=${tokens.moderator}`);
  await gateway.next('AUTHENTICATED');

  const { body: sent } = await as('bot').post(messages, { content: 'Afterwards' });
  expect(sent.id).toBeGreaterThan(newest.id);
  expect(await gateway.next('MESSAGE_CREATE')).toMatchObject({ id: sent.id });
  await eventually(async () =>
    expect((await member.get(`/channels/${general}/search?query=afterwards`)).body).toMatchObject([
      { id: sent.id },
    ]),
  );
  const again = { 'idempotency-key': repeated.key };
  expect((await as('member').post(messages, { content: repeated.content }, again)).body.id).toBe(
    repeated.id,
  );

  const say = (name, channel) => as(name).post(`/channels/${channel}/messages`, { content: 'Hi' });
  const account = { username: 'new', email: 'new@example.org', password: TestUser.password };
  const attempts = {
    'an edit': [200, () => member.patch(`${messages}/${repeated.id}`, { content: 'Edited' })],
    'a removal by role': [204, () => as('moderator').delete(`${messages}/${newest.id}`)],
    'a rename': [
      200,
      () => as('owner').patch(`/spheres/${sphere}/channels/${hidden}`, { name: 'renamed' }),
    ],
    'the webhook': [204, () => instance.api.post(webhook, { content: 'Still here' })],
    'the invite': [200, () => as('outsider').post(`/invites/${invite}`)],
    'the sign-up code': [
      201,
      () => instance.api.post('/users', { ...account, invite: signUpCode }),
    ],
    'a post': [200, () => member.post('/spheres/cellar/posts', { type: 'TEXT', title: 'Hi' })],
    'an upload': [
      200,
      () => instance.effis.with({ authorization: tokens.member }).upload('Afterwards'),
    ],
    'the override': [200, () => say('moderator', hidden)],
    'the hidden channel': [401, () => say('member', hidden)],
    'the deleted channel': [422, () => say('owner', doomed)],
    'the timeout': [403, () => say('muted', general)],
    'the ban': [403, () => as('banned').get(`/spheres/${sphere}/join`)],
    'the block': [403, () => as('banned').post('/users/owner/dm')],
  };
  for (const [name, [status, attempt]] of Object.entries(attempts))
    expect([name, (await attempt()).status]).toEqual([name, status]);
  gateway.socket.close();
}

/** An ID that background work takes tells how long the start took. */
const withoutIdsAfter = (time, answer) =>
  JSON.parse(JSON.stringify(answer), (key, value) =>
    key === 'id' && typeof value === 'number' && timeOfId(value) > time ? undefined : value,
  );

async function backUp(instance) {
  const archive = join(tempFolder(), 'backup.tar.gz');
  await outputOf(instance.cli(['backup', archive]));
  return archive;
}

describe.each(releases())('the data of %s', (release) => {
  const data = dataSet(release, engine);
  const { folder, time, tokens, landmarks } = data;
  // Each command starts a process, so not every test asks those.
  const served = data.answers.filter(({ question }) => !question.cli);
  const withKeyless = landmarks.keyless ? it : it.skip;

  describe('opened in place', () => {
    let instance, beforeUpgrade;
    beforeAll(async () => {
      instance = await loadData(folder, engine, time);
      beforeUpgrade = await backUp(instance);
      await instance.start();
    });
    afterAll(() => instance.stop());

    it('replays all that a client had missed, or tells it to start afresh', async () => {
      const events = await replay(instance, tokens.member, landmarks.cursor);
      const missed = pinnedJson(release, engine, 'missed-events.json');
      expect({ events }).toMatchObject({ events: events === 'RESYNC' ? events : missed });
    });

    it('gives the answers that the release gave', () => expectAnswers(instance, data));

    withKeyless('locks the files that were sent in private', () =>
      expectFilesLocked(instance, data),
    );

    it('has every column of a new instance', async () => {
      const fresh = await prepareInstance();
      await fresh.cli(['invites', 'create']);
      const columns = await fresh.query(COLUMNS);
      expect(columns.length).toBeGreaterThan(100);
      expect(await instance.query(COLUMNS)).toEqual(expect.arrayContaining(columns));
    });

    it('purges the channel that had been deleted', () =>
      eventually(async () =>
        expect(
          await instance.query(`select id from messages where channel_id = ${landmarks.doomed}`),
        ).toEqual([]),
      ));

    it('takes writes under its old rules, and keeps them through a backup', async () => {
      await expectWritable(instance, data);
      const answers = [];
      for (const { question } of served)
        answers.push({ question, answer: await ask(instance, tokens, question) });
      const copy = await restoreData(await backUp(instance), engine, time + SOON_MS);
      await expectAnswers(await copy.start(), { tokens, answers });
      await copy.stop();
    });

    it('can be backed up before it is upgraded, and expires as it did a year later', async () => {
      const copy = await (await restoreData(beforeUpgrade, engine, time + YEAR_MS)).start();
      const answers = served.map(({ question, answer, aYearLater = answer }) => ({
        question,
        answer: withoutIdsAfter(time + YEAR_MS / 2, aYearLater),
      }));
      expect(answers.map(({ answer }) => answer)).not.toEqual(served.map(({ answer }) => answer));
      // Expired rows are removed in the background.
      await eventually(() => expectAnswers(copy, { tokens, answers }));
      await copy.stop();
    });
  });

  withKeyless("leaves a public channel's files open where anyone can register", async () => {
    const instance = await loadData(folder, engine, time);
    instance.configure({ registration: 'open' });
    await expectFilesLocked(await instance.start(), data, { isOpen: true });
    await instance.stop();
  });

  it.each(ENGINES)('restores from an archive made on %s', async (madeOn) => {
    const source = dataSet(release, madeOn);
    const instance = await restoreData(join(source.folder, 'backup.tar.gz'), engine, source.time);
    await instance.start();
    expect(await replay(instance, source.tokens.member, source.landmarks.cursor)).toBe('RESYNC');
    await expectAnswers(instance, source);
    await expectFilesLocked(instance, source);
    await expectWritable(instance, source);
    await instance.stop();
  });
});
