import { ok, startInstance } from '@eludris/testing';

it("gives a user all of their own data, and none of anyone else's words", async () => {
  const instance = await startInstance();
  const [ada, bo] = [await instance.signUp(), await instance.signUp()];
  const { id, slug, general } = await bo.createSphere({}, ada);
  const file = await ok(
    instance.effis.with({ authorization: ada.token }).upload('Notes', 'notes.txt', '/v0.4'),
  );
  const theirs = await bo.say(general, 'Not hers');
  const reply = await ada.say(general, '"Zoë" \\ 🌱', {
    reference: theirs.id,
    attachments: [{ file_id: file.id }],
  });
  await ok(
    ada.post(`/channels/${general}/messages/${theirs.id}/reactions`, {
      type: 'UNICODE',
      emoji: '👍',
    }),
  );
  const dm = await ada.make(`/users/${bo.id}/dm`, {});
  await ok(ada.delete(`/channels/${dm}`));
  await ok(ada.patch('/users/@me/settings', { theme: 'dark' }));
  const older = Array.from({ length: 1200 }, (_, n) => 5000 - n);
  await instance.query(
    `insert into messages (id, channel_id, author_id, content) values ${older.map((n) => `(${n}, ${general}, ${ada.id}, 'Old')`)}`,
  );

  const { body, bytes } = await ada.get('/account/export');
  expect(body).toMatchObject({
    format: 1,
    user: { id: ada.id, email: ada.email },
    settings: { theme: 'dark' },
    sessions: [{ id: ada.sessionId, ip: '127.0.0.1' }],
    spheres: [{ id, slug }],
    conversations: [{ id: dm }],
    files: [{ id: file.id, size: 5 }],
    reactions: [{ message_id: theirs.id, emoji: '👍' }],
  });
  expect(body.messages.map((message) => message.id)).toEqual([reply.id, ...older]);
  expect(body.messages[0]).toMatchObject({
    content: reply.content,
    attachments: reply.attachments,
    reference_id: theirs.id,
  });
  expect(bytes.toString()).not.toMatch(new RegExp(`Not hers|argon2|${bo.email}`));
});
