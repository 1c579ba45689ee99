import { eventually, invalidField, ok, startInstance, startWebsite } from '@eludris/testing';
import { firstIdAt, MAX_COMMENT_DEPTH, PERMISSIONS } from '@eludris/todel';

let instance, owner, member, other, site;
beforeAll(async () => {
  site = await startWebsite((_, response) =>
    response.setHeader('content-type', 'text/html').end('<title>Ferns</title>'),
  );
  instance = await startInstance({ settings: { outbound: { allow: ['127.0.0.1'] } } });
  [owner, member, other] = await Promise.all([1, 2, 3].map(() => instance.signUp()));
  await ok(owner.post('/admin/claim', { code: await instance.claimCode() }));
});

async function forum(fields = {}, ...more) {
  const sphere = await owner.createSphere({ type: 'HYBRID', ...fields }, member, other, ...more);
  const S = `/spheres/${sphere.id}`;
  const post = (user, title, parts = {}) =>
    ok(user.post(`${S}/posts`, { type: 'TEXT', title, ...parts }));
  return { ...sphere, S, post };
}
const comment = (user, post, content, parent) =>
  ok(user.post(`/posts/${post.id}/comments`, { content, parent_id: parent?.id }));
const tree = async (post, query = '') =>
  (await ok(other.get(`/posts/${post.id}/comments${query}`))).comments;

async function allPages(path, field, name) {
  const found = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await ok(other.get(`${path}&cursor=${cursor}`));
    found.push(...page[field].map((each) => each[name]));
    cursor = page.next;
  }
  return found;
}

it('refuses posts in a CHAT sphere, which keeps its channels when it becomes HYBRID', async () => {
  const { S, post, categories } = await forum({ type: 'CHAT' });
  expect(await member.post(`${S}/posts`, { type: 'TEXT', title: 'x' })).toMatchObject(
    invalidField('sphere'),
  );
  expect(await member.get(`${S}/posts`)).toMatchObject(invalidField('sphere'));
  await ok(owner.patch(S, { type: 'HYBRID' }));
  await post(member, 'First');
  expect((await ok(member.get(S))).categories).toEqual(categories);
});

it('makes each type of post, and gives it the same each way', async () => {
  const { id, S, post } = await forum();
  const gateway = await other.connect();
  const file_id = await member.uploadImage('attachments');
  const made = [
    await post(member, ' Shade \n plants ', { content: 'Which?' }),
    await post(member, 'Media', { type: 'MEDIA', attachments: [{ file_id }] }),
    await post(member, 'Poll', { type: 'POLL', options: ['Fern', 'Moss'] }),
  ];
  expect(made).toMatchObject([
    { title: 'Shade plants', content: 'Which?', score: 0, sphere_id: id, my_vote: 0 },
    { attachments: [{ file: { id: file_id } }] },
    { poll: { options: [{ text: 'Fern', votes: 0 }, { text: 'Moss' }], closes_at: null } },
  ]);
  // Each post has changed its author's credit.
  const alike = made.map((each) => ({
    ...each,
    author: expect.objectContaining({ id: member.id }),
  }));
  expect(await gateway.take('POST_CREATE', 3)).toEqual(
    alike.map((each) => ({ ...each, my_vote: undefined })),
  );
  expect((await ok(other.get(`${S}/posts?sort=new`))).posts).toEqual(alike.toReversed());

  const link = await post(member, 'Link', { type: 'LINK', url: site.url });
  expect(await gateway.next('POST_UPDATE')).toMatchObject({
    id: link.id,
    embeds: [{ title: 'Ferns' }],
  });
  expect(gateway.ops.filter((op) => /MESSAGE|CHANNEL/.test(op))).toEqual([]);
  // Its text is kept as a message's, and the routes for messages must not reach that.
  expect((await owner.get(`/channels/${id}/messages`)).status).toBe(401);
  expect((await owner.get(`/channels/${id}`)).status).toBe(404);
});

it.each([
  [{ title: ' ' }, 'title'],
  [{ title: 'x'.repeat(301) }, 'title'],
  [{ content: 'x'.repeat(5000) }, 'content'],
  [{ type: 'LINK', url: 'javascript:alert(1)' }, 'url'],
  [{ url: 'https://example.org' }, 'url'],
  [{ type: 'MEDIA' }, 'attachments'],
  [{ type: 'POLL', options: ['a', ' a'] }, 'options'],
  [{ tag_ids: [5] }, 'tag_ids'],
])('refuses bad post %#', async (fields, name) => {
  const { S } = await forum();
  expect(await member.post(`${S}/posts`, { type: 'TEXT', title: 'x', ...fields })).toMatchObject(
    invalidField(name),
  );
  expect((await ok(member.get(`${S}/posts`))).posts).toEqual([]);
});

it('stores a post and a comment once, however often they are sent with one key', async () => {
  const { S } = await forum();
  const keyed = member.with({ 'idempotency-key': 'once' });
  const twice = (path, body) => Promise.all([keyed.post(path, body), keyed.post(path, body)]);
  const [{ body: post }, again] = await twice(`${S}/posts`, { type: 'TEXT', title: 'x' });
  expect(again.body).toEqual(post);
  await twice(`/posts/${post.id}/comments`, { content: 'y' });
  expect((await ok(member.get(`${S}/posts`))).posts).toMatchObject([{ comment_count: 1 }]);
});

it('pages through every order without a repeat or a gap, also among equal scores', async () => {
  const { S, post } = await forum();
  const posts = [];
  for (const title of 'abcdefg') posts.push(await post(member, title));
  for (const [voter, at, value] of [
    [owner, 1, 1],
    [other, 1, 1],
    [owner, 3, 1],
    [owner, 6, -1],
  ])
    await ok(voter.put(`/posts/${posts[at].id}/vote`, { value }));
  await ok(owner.patch(`/posts/${posts[0].id}`, { pinned: true }));
  const titles = async (query) =>
    (await allPages(`${S}/posts?limit=2&${query}`, 'posts', 'title')).join('');
  expect(await titles('sort=new')).toBe('gfedcba');
  expect(await titles('sort=top')).toBe('bdfecag');
  expect(await titles('sort=top&period=day')).toBe('bdfecag');
  expect(await titles('sort=hot')).toBe('abdfecg');

  const old = firstIdAt(Date.now() - 2 * 86_400_000);
  await instance.query(
    `insert into messages (id, channel_id, author_id, title) select ${old}, channel_id, author_id, 'z' from messages where id = ${posts[0].id}`,
  );
  await instance.query(
    `insert into posts (id, sphere_id, author_id, type, hot, score) select ${old}, sphere_id, author_id, type, 0, 9 from posts where id = ${posts[0].id}`,
  );
  expect(await titles('sort=top&period=day')).toBe('bdfecag');
  expect(await titles('sort=top&period=week')).toBe('zbdfecag');

  const { next } = await ok(other.get(`${S}/posts?limit=1&sort=new`));
  expect(await other.get(`${S}/posts?cursor=${next}`)).toMatchObject(invalidField('cursor'));
});

it('lets moderators pin, lock, tag and delete, and writes that down', async () => {
  const { S, post } = await forum();
  const tag = await ok(owner.post(`${S}/tags`, { name: 'Question' }));
  expect(await owner.post(`${S}/tags`, { name: 'question ' })).toMatchObject(invalidField('name'));
  const [asked, plain] = [await post(member, 'a', { tag_ids: [tag.id] }), await post(member, 'b')];
  const P = `/posts/${asked.id}`;
  expect(await allPages(`${S}/posts?tag_id=${tag.id}`, 'posts', 'tags')).toEqual([[tag]]);
  expect((await member.patch(P, { pinned: true })).status).toBe(403);
  expect((await owner.patch(P, { title: 'Not theirs' })).status).toBe(403);
  expect(await ok(member.patch(P, { title: 'c', content: 'd' }))).toMatchObject({
    title: 'c',
    content: 'd',
    edited_at: expect.any(Number),
  });

  await ok(owner.patch(P, { locked: true }));
  expect((await member.post(`${P}/comments`, { content: 'x' })).body.info).toMatch(/locked/);
  await comment(owner, asked, 'Closed');
  await ok(owner.delete(`${S}/tags/${tag.id}`));
  expect((await ok(member.get(P))).tags).toEqual([]);
  await ok(owner.delete(P));
  expect(await allPages(`${S}/posts?`, 'posts', 'id')).toEqual([plain.id]);
  expect((await ok(owner.get(`${S}/audit-log`))).map(({ action }) => action)).toEqual([
    'POST_DELETE',
    'TAGS_UPDATE',
    'POST_UPDATE',
    'TAGS_UPDATE',
  ]);
  await eventually(async () =>
    expect(await instance.query(`select id from comments where post_id = ${asked.id}`)).toEqual([]),
  );
});

it('nests comments to the stated depth, and loads a tree in parts, the best first', async () => {
  const post = await (await forum()).post(member, 'Tree');
  const tops = [];
  for (const text of 'abcde') tops.push(await comment(member, post, text));
  for (const text of 'vwxyz') await comment(other, post, text, tops[0]);
  let deepest = tops[1];
  while (deepest.depth < MAX_COMMENT_DEPTH) deepest = await comment(other, post, '.', deepest);
  expect(
    await other.post(`/posts/${post.id}/comments`, { content: 'x', parent_id: deepest.id }),
  ).toMatchObject(invalidField('parent_id'));
  for (const [voter, at, value] of [
    [owner, 3, 1],
    [other, 3, 1],
    [owner, 4, 1],
    [owner, 2, -1],
  ])
    await ok(voter.put(`/comments/${tops[at].id}/vote`, { value }));

  const texts = async (query) =>
    (await allPages(`/posts/${post.id}/comments?${query}`, 'comments', 'content')).join('');
  expect(await texts('limit=1')).toBe('deavwxb...c');
  expect(await texts(`limit=2&parent_id=${tops[0].id}`)).toBe('vwxyz');
  expect(await texts('limit=1&sort=new')).toBe('edcb...azyx');
  expect((await ok(other.get(`/posts/${post.id}`))).comment_count).toBe(19);
});

it('leaves a gap for a deleted comment with replies, until the last of them goes', async () => {
  const post = await (await forum()).post(member, 'Gaps');
  const parent = await comment(member, post, 'Secret');
  const reply = await comment(other, post, 'Reply', parent);
  await ok(member.delete(`/comments/${parent.id}`));
  expect(await tree(post)).toMatchObject([
    { id: parent.id, deleted: true, content: null, author: { id: 1 }, reply_count: 1 },
    { id: reply.id, parent_id: parent.id },
  ]);
  await ok(other.delete(`/comments/${reply.id}`));
  expect(await tree(post)).toEqual([]);
  expect((await ok(other.get(`/posts/${post.id}`))).comment_count).toBe(0);
});

it('counts a poll, lets a choice change, and tells nobody whose it is', async () => {
  const post = await (await forum()).post(member, 'Poll', { type: 'POLL', options: ['a', 'b'] });
  const choose = (user, choice) => user.put(`/posts/${post.id}/poll`, { choice });
  await Promise.all([choose(member, 0), choose(member, 0), choose(other, 0)]);
  await choose(other, 1);
  expect(await choose(other, 2)).toMatchObject(invalidField('choice'));
  const options = [
    { text: 'a', votes: 1 },
    { text: 'b', votes: 1 },
  ];
  expect((await ok(owner.get(`/posts/${post.id}`))).poll).toEqual({ options, closes_at: null });
  expect((await ok(other.get(`/posts/${post.id}`))).poll.my_choice).toBe(1);
  await instance.query(`update posts set poll = replace(poll, 'null', '5') where id = ${post.id}`);
  expect((await choose(other, 0)).body.info).toMatch(/closed/);
});

it('finds posts and comments, and keeps mentions and answers in an inbox', async () => {
  const { id, S, post } = await forum();
  const asked = await post(member, 'Hostas in pots', { content: `<@${other.id}> knows` });
  const answer = await comment(other, asked, 'Slugs eat hostas');
  const ids = async (user, path) => (await ok(user.get(`${S}/posts/${path}`))).map(({ id }) => id);
  await eventually(async () =>
    expect(await ids(owner, 'search?query=hostas')).toEqual([answer.id, asked.id]),
  );
  expect(await ok(owner.get(`${S}/search?query=hostas`))).toEqual([]);
  expect([await ids(other, 'inbox'), await ids(member, 'inbox')]).toEqual([
    [asked.id],
    [answer.id],
  ]);
  expect((await member.connect()).snapshot.unreads).toContainEqual(
    expect.objectContaining({ channel_id: id, mention_count: 1 }),
  );
  await ok(member.put(`${S}/posts/ack/${answer.id}`));
  expect(await ids(member, 'inbox')).toEqual([]);
});

it('resumes with the events of posts, and sends none to a member who may not read them', async () => {
  const { S, post } = await forum();
  const role = await owner.make(`${S}/roles`, { name: 'x', deny: PERMISSIONS.ViewChannel });
  await ok(owner.put(`${S}/members/${other.id}/roles/${role}`));
  const [blind, away] = [await other.connect(), await member.connect()];
  away.socket.terminate();
  const made = await post(owner, 'Meanwhile');
  await comment(owner, made, 'Too');
  await ok(owner.patch(S, { name: 'Last' }));

  const back = await instance.connect('/v0.4');
  back.send('RESUME', { token: member.token, s: away.cursor });
  expect(await back.next('POST_CREATE')).toMatchObject({ id: made.id });
  expect(await back.next('COMMENT_CREATE')).toMatchObject({ content: 'Too' });
  await blind.next('SPHERE_UPDATE');
  expect(blind.ops.filter((op) => /POST|COMMENT/.test(op))).toEqual([]);
  expect((await other.get(`/posts/${made.id}`)).status).toBe(403);
});

it.each([false, true])('erases an account, with its content: %s', async (withContent) => {
  const leaver = await instance.signUp();
  const { post } = await forum({}, leaver);
  const [theirs, kept] = [await post(leaver, 'Theirs'), await post(member, 'Kept')];
  await comment(member, kept, 'Reply', await comment(leaver, kept, 'Mine'));
  await ok(leaver.put(`/posts/${kept.id}/vote`, { value: 1 }));
  await ok(leaver.put(`/users/${member.id}/follow`));
  expect(JSON.stringify(await ok(leaver.get('/account/export')))).toMatch(/Theirs/);
  await ok(owner.delete(`/admin/users/${leaver.id}?with_content=${withContent}`));

  await eventually(async () => {
    expect(await other.get(`/posts/${theirs.id}`)).toMatchObject(
      withContent ? { status: 404 } : { body: { title: 'Theirs', author: { id: 1 } } },
    );
    expect(await tree(kept)).toMatchObject([
      { content: withContent ? null : 'Mine', author: { id: 1 } },
      { content: 'Reply' },
    ]);
    for (const table of ['votes', 'follows', 'credit_entries'])
      expect(await instance.query(`select * from ${table} where user_id = ${leaver.id}`)).toEqual(
        [],
      );
  });
  expect((await ok(other.get(`/posts/${kept.id}`))).score).toBe(1);
});

it("removes a banned member's recent posts, and all with their sphere", async () => {
  const { id, S, post } = await forum();
  const kept = await post(other, 'Kept');
  await post(member, 'Spam');
  await comment(member, kept, 'Spam');
  await ok(owner.put(`${S}/bans/${member.id}`, { delete_message_seconds: 60 }));
  await eventually(async () =>
    expect((await ok(other.get(`${S}/posts`))).posts).toMatchObject([
      { title: 'Kept', comment_count: 0 },
    ]),
  );
  expect((await member.get(`${S}/posts`)).status).toBe(403);
  await ok(owner.delete(S));
  await eventually(async () =>
    expect(await instance.query(`select id from posts where sphere_id = ${id}`)).toEqual([]),
  );
});
