import {
  createDatabase,
  describeWith,
  queryDatabase,
  startInstance,
  startMariaDb,
} from '@eludris/testing';

describeWith(['mariadbd', 'redis-server'], 'query counts', () => {
  it('do not grow with messages, members, spheres or listeners', async () => {
    // A server of its own, as the query log is global.
    const { url } = await startMariaDb();
    const instance = await startInstance({
      deployed: true,
      env: { DATABASE_URL: await createDatabase(url) },
    });
    await queryDatabase(url, "set global log_output = 'TABLE', global general_log = 1");

    /** Counts queries on the chat's own tables, but for the janitor's looks for what is deleted. */
    async function countOnce(action) {
      await queryDatabase(url, 'truncate mysql.general_log');
      await action();
      const pattern =
        '^select .* from `(messages|attachments|reactions|members|channels|spheres|emojis|categories|sessions|users` where `id)';
      return (
        await queryDatabase(
          url,
          `select count(*) as n from mysql.general_log where argument regexp '${pattern}' and argument not regexp 'where .deleted_at. [<>]'`,
        )
      )[0].n;
    }

    /** The least of three, as the search indexer may still be at work. */
    const queriesDuring = async (action) =>
      Math.min(await countOnce(action), await countOnce(action), await countOnce(action));

    async function costsAt(size) {
      const users = await Promise.all(Array.from({ length: size }, () => instance.signUp()));
      const [owner, ...members] = users;
      let channel;
      for (let n = 0; n < size; n++) channel = (await owner.createSphere({}, ...members)).general;
      const file_id = await owner.uploadImage('attachments');
      let last = await owner.say(channel, 'First');
      for (const user of users) {
        last = await user.say(channel, 'x', { reference: last.id, attachments: [{ file_id }] });
        await user.post(`/channels/${channel}/messages/${last.id}/reactions`, {
          type: 'UNICODE',
          emoji: '👍',
        });
      }
      const listeners = await Promise.all(users.map((user) => user.connect()));
      return {
        history: await queriesDuring(() => owner.get(`/channels/${channel}/messages`)),
        connect: await queriesDuring(() => owner.connect()),
        sendAndDelete: await queriesDuring(async () => {
          await owner.delete(`/channels/${channel}/messages/${(await owner.say(channel, 'x')).id}`);
          await Promise.all(listeners.map((listener) => listener.next('MESSAGE_DELETE')));
        }),
      };
    }

    const small = await costsAt(2);
    expect(Math.min(...Object.values(small))).toBeGreaterThan(3);
    expect(await costsAt(10)).toEqual(small);
  });
});
