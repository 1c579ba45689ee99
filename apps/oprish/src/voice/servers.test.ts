import {
  Caller,
  createDatabase,
  describeWith,
  eventually,
  ok,
  startInstance,
  startTcpProxy,
  startVoiceServer,
  steering,
  VOICE_SECRET,
} from '@eludris/testing';

const portOf = ({ url }) => Number(new URL(url).port);

describeWith(['mariadbd', 'redis-server'], 'two Oprish processes with two voice servers', () => {
  async function cluster() {
    const servers = await Promise.all([startVoiceServer(), startVoiceServer()]);
    const env = { ...steering(...servers), DATABASE_URL: await createDatabase() };
    const instance = await startInstance({
      deployed: true,
      env,
      services: ['oprish', 'pandemonium'],
    });
    const replica = await instance.addReplica('oprish');
    const [owner, ...members] = await Promise.all(
      Array.from({ length: 6 }, () => instance.signUp()),
    );
    const { id } = await owner.createSphere({}, ...members);
    return {
      ...{ servers, instance, replica, owner, members, base: `/spheres/${id}` },
      addChannel: () => owner.make(`/spheres/${id}/channels`, { name: 'Lounge', type: 'VOICE' }),
      viaReplica: ({ token }) => replica.under('/v0.4').with({ authorization: token }),
      serverOf: (caller) => servers.find(({ port }) => port === portOf(caller.socket)),
      seated: async () =>
        ((await owner.connect()).snapshot.voice_states ?? []).map(({ user_id }) => user_id),
    };
  }

  it.concurrent(
    'keep a call on one server, give a new one to the other, and go on through restarts',
    async () => {
      const { instance, replica, owner, members, base, addChannel, viaReplica, serverOf, seated } =
        await cluster();
      const [lounge, den] = [await addChannel(), await addChannel()];
      const callers = await Promise.all(
        members.map((user, at) => Caller.join(at % 2 ? viaReplica(user) : user, lounge)),
      );
      expect(new Set(callers.map(serverOf)).size).toBe(1);
      // A server that has only just started is busy, and for a moment counts as the less healthy.
      const alone = await eventually(async () => {
        const caller = await Caller.join(viaReplica(owner), den);
        if (serverOf(caller) !== serverOf(callers[0])) return caller;
        await ok(owner.delete(`/channels/${den}/voice`));
        throw new Error('It went to the fuller server');
      });

      await ok(owner.patch(`${base}/members/${members[4].id}/voice`, { channel_id: den }));
      expect(await callers[4].signal('MOVE')).toEqual({ channel_id: den });
      await (await Caller.join(members[4], den)).reach(alone, 'Moved across');

      await replica.process.stop('SIGKILL');
      await ok(owner.delete(`${base}/members/${members[3].id}`));
      expect((await callers[3].closed()).code).toBe(4003);

      await instance.stop();
      await callers[0].reach(callers[1], 'With no Oprish at all');
      await callers[2].hangUp();
      callers[1].send('STATE', { self_mute: true });
      await instance.query(`delete from voice_seats where user_id = ${owner.id}`);
      await instance.start();
      expect((await alone.closed()).code).toBe(4003);
      await eventually(async () =>
        expect(new Set(await seated())).toEqual(new Set([0, 1, 4].map((at) => members[at].id))),
      );
      await eventually(async () =>
        expect((await owner.connect()).snapshot.voice_states).toContainEqual(
          expect.objectContaining({ user_id: members[1].id, self_mute: true }),
        ),
      );
      await callers[0].reach(callers[1], 'And afterwards');
    },
  );

  it.concurrent(
    'move a call off a server that is frozen or killed, and leave no ghost',
    async () => {
      const { servers, instance, owner, members, addChannel, viaReplica, serverOf, seated } =
        await cluster();
      const [ada, bob, cy, dee] = members;
      const lounge = await addChannel();
      const old = await Promise.all([ada, bob, cy].map((user) => Caller.join(user, lounge)));
      const frozen = serverOf(old[0]);
      frozen.process.signal('SIGSTOP');
      const fresh = await Promise.all([
        Caller.join(ada, lounge),
        Caller.join(viaReplica(bob), lounge),
      ]);
      await fresh[0].reach(fresh[1], 'On the other server');
      frozen.process.signal('SIGCONT');
      expect(await old[2].signal('MOVE')).toEqual({ channel_id: lounge });

      // Nobody comes back to this call, and nobody uses this token.
      await servers.find((each) => each !== frozen).process.stop('SIGKILL');
      await ok(dee.post(`/channels/${await addChannel()}/voice`));
      const stays = await Caller.join(owner, await addChannel());
      await eventually(async () => expect(await seated()).toEqual([owner.id]));

      await frozen.process.stop();
      await stays.closed();
      expect(await ada.post(`/channels/${lounge}/voice`)).toMatchObject({
        status: 503,
        body: { info: 'The voice server is unreachable' },
      });
      await startVoiceServer({ VOICE_PORT: `${frozen.port}` });
      await Caller.join(ada, lounge);
      expect(instance.output).not.toContain(VOICE_SECRET);
    },
  );
});

it.concurrent(
  'has a ban wait for a server whose line was down, and names a secret that differs',
  async () => {
    const server = await startVoiceServer();
    const line = await startTcpProxy(server.lvsp);
    const instance = await startInstance({ env: { VOICE_SECRET, VOICE_SERVERS: line.url } });
    const [owner, ada] = [await instance.signUp(), await instance.signUp()];
    const { id } = await owner.createSphere({}, ada);
    const lounge = await owner.make(`/spheres/${id}/channels`, { name: 'Lounge', type: 'VOICE' });
    const caller = await Caller.join(ada, lounge);
    line.blackHole();
    await ok(owner.put(`/spheres/${id}/bans/${ada.id}`));
    expect((await caller.closed()).code).toBe(4003);

    instance.env.VOICE_SECRET = 'another';
    await instance.restart();
    await instance.processes.oprish.printed(/It has another VOICE_SECRET/);
  },
);
