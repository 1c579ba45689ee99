import {
  eventually,
  HttpClient,
  invalidField,
  isDeployed,
  ok,
  setClock,
  startInstance,
} from '@eludris/testing';

let instance, admin, voters;
beforeAll(async () => {
  instance = await startInstance();
  [admin, ...voters] = await Promise.all(Array.from({ length: 7 }, () => instance.signUp()));
  await ok(admin.post('/admin/claim', { code: await instance.claimCode() }));
});

async function posted(...more) {
  const author = await instance.signUp();
  const sphere = await author.createSphere({ type: 'HYBRID' }, ...voters, ...more);
  const id = await author.make(`/spheres/${sphere.id}/posts`, { type: 'TEXT', title: 'x' });
  return { author, sphere, id, P: `/posts/${id}` };
}

/** By kind, having checked that it adds up. */
async function ledgerOf(user) {
  const [entries, sums] = [await ok(user.get('/account/social-credit')), {}];
  for (const { kind, amount } of entries) sums[kind] = (sums[kind] ?? 0) + amount;
  expect((await ok(user.get('/users/@me'))).social_credit).toBe(
    entries.reduce((sum, { amount }) => sum + amount, 0),
  );
  return sums;
}

it('keeps scores and credit exact under parallel and repeated votes, and coalesces their events', async () => {
  const { author, id, P } = await posted();
  const commentId = await author.make(`${P}/comments`, { content: 'x' });
  const replica = isDeployed ? await instance.addReplica('oprish') : instance.oprish;
  const gateway = await author.connect();
  const cast = (voter, at, value) =>
    [P, `/comments/${commentId}`].map((path) => {
      const there = new HttpClient(`${replica.url}/v0.4`, { authorization: voter.token });
      return ok((at % 2 ? there : voter).put(`${path}/vote`, { value }));
    });
  const storm = (values) =>
    Promise.all(
      voters.flatMap((voter, n) => values(n).flatMap((value, at) => cast(voter, at, value))),
    );
  await storm(() => [1, -1, 0, 1, 1, -1, -1, 0]);
  await storm((n) => Array(4).fill(n === 0 ? -1 : 1));

  expect(await ok(voters[0].get(P))).toMatchObject({ score: 4, my_vote: -1 });
  expect(await ok(author.get(`/comments/${commentId}`))).toMatchObject({ score: 4, my_vote: 0 });
  expect(await ledgerOf(author)).toEqual({ VOTES: 8, ACTIVITY: 2 });
  const events = () => gateway.received.filter(({ op }) => op === 'SCORES_UPDATE');
  await eventually(() => {
    const scores = events().flatMap(({ d }) => d.scores);
    expect(scores.findLast((each) => each.id === id)).toEqual({ id, score: 4 });
    expect(gateway.received.findLast(({ op }) => /CREDIT/.test(op)).d.social_credit).toBe(10);
  });
  // There were 144 votes.
  expect(events().length).toBeLessThan(48);
  await replica.process?.stop();
});

it('gives nothing for a vote on oneself, through a bot, or toggled', async () => {
  const { author, sphere, P } = await posted();
  const bot = await author.createBot();
  await ok(bot.get(`/spheres/${sphere.id}/join`));
  for (const voter of [author, bot]) await ok(voter.put(`${P}/vote`, { value: 1 }));
  for (const value of [1, 0, 1, -1, 0]) await ok(voters[0].put(`${P}/vote`, { value }));
  const bots = await bot.make(`${P}/comments`, { content: 'x' });
  await ok(author.put(`/comments/${bots}/vote`, { value: 1 }));
  expect((await ok(author.get(P))).score).toBe(2);
  expect([await ledgerOf(author), await ledgerOf(bot)]).toEqual([{ ACTIVITY: 1 }, {}]);
  expect(await author.put(`${P}/vote`, { value: 2 })).toMatchObject(invalidField('value'));
});

it("pays an admin's award to one user, to a sphere or to everyone", async () => {
  const { author, sphere } = await posted();
  const outsider = await instance.signUp();
  const award = (amount, to) => admin.post('/admin/awards', { amount, reason: 'Fair', ...to });
  await ok(award(1, { user_ids: [author.id, author.id] }));
  await ok(award(10, { sphere_id: sphere.id }));
  await ok(award(100, { everyone: true }));
  expect(await award(1, {})).toMatchObject(invalidField('body'));
  await eventually(async () => {
    expect(await ledgerOf(author)).toEqual({ ACTIVITY: 1, AWARD: 111 });
    expect(await ledgerOf(outsider)).toEqual({ AWARD: 100 });
  });
});

it("feeds a user their spheres' posts and those of whom they follow, and none that they may not see", async () => {
  const [reader, writer, host] = await Promise.all([1, 2, 3].map(() => instance.signUp()));
  const write = async (title, fields, ...members) => {
    const { id } = await host.createSphere({ type: 'FORUM' }, writer, ...members);
    await writer.make(`/spheres/${id}/posts`, { type: 'TEXT', title });
    if (fields) await ok(host.patch(`/spheres/${id}`, fields));
    return id;
  };
  await write('joined', { private: true }, reader);
  await write('public');
  await write('private', { private: true });
  await write('unreadable', { default_permissions: 0 });
  await ok(host.put(`/spheres/${await write('banned')}/bans/${reader.id}`));
  const feed = async () => (await ok(reader.get('/feed?sort=new'))).posts.map(({ title }) => title);
  expect(await feed()).toEqual(['joined']);

  const gateway = await writer.connect();
  const W = `/users/${writer.id}`;
  await Promise.all([ok(reader.put(`${W}/follow`)), ok(reader.put(`${W}/follow`))]);
  expect(await feed()).toEqual(['public', 'joined']);
  const joinedLater = await write('later', undefined, reader);
  await host.make(`/spheres/${joinedLater}/posts`, { type: 'TEXT', title: 'latest' });
  await write('elsewhere');
  const paged = [];
  for (let next = ''; next !== null;) {
    const page = await ok(reader.get(`/feed?limit=1&cursor=${next}`));
    paged.push(page.posts[0].title);
    ({ next } = page);
  }
  expect(paged).toEqual(['elsewhere', 'latest', 'later', 'public', 'joined']);
  await ok(host.delete(`/spheres/${joinedLater}`));
  expect(await ok(reader.get(`${W}/follows`))).toEqual({
    follower_count: 1,
    following_count: 0,
    is_followed: true,
  });
  expect(await ok(host.get(`${W}/followers`))).toMatchObject([{ id: reader.id }]);
  expect(await ok(host.get(`/users/${reader.id}/following`))).toMatchObject([{ id: writer.id }]);
  expect((await writer.put(`${W}/follow`)).status).toBe(422);

  await ok(writer.put(`/users/${reader.id}/block`));
  expect(await gateway.take('FOLLOW_UPDATE', 2)).toMatchObject([
    { follows: true },
    { follows: false },
  ]);
  expect(await feed()).toEqual(['joined']);
  expect((await reader.put(`${W}/follow`)).status).toBe(403);
});

it('caps by day what taking part earns, and counts an hour of chat once', async () => {
  const chatter = await instance.signUp();
  const { author, sphere, P } = await posted(chatter);
  for (let count = 0; count < 22; count++) await author.make(`${P}/comments`, { content: 'x' });
  const amounts = (await ok(author.get('/account/social-credit'))).map(({ amount }) => amount);
  expect(Math.max(...amounts)).toBe(10);

  const said = [await chatter.say(sphere.general, 'a'), await chatter.say(sphere.general, 'b')];
  const hours = new Set(said.map(({ created_at }) => Math.floor(created_at / 3_600_000)));
  expect(await ledgerOf(chatter)).toEqual({});
  setClock(instance, Date.now() + 3_700_000);
  await instance.restart();
  await eventually(async () => expect(await ledgerOf(chatter)).toEqual({ ACTIVITY: hours.size }));
});
