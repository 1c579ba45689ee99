import { toUlid } from '@eludris/revolt';
import {
  checkReply,
  eventually,
  fixture,
  freePort,
  ok,
  onCleanUp,
  startInstance,
  startTcpProxy,
} from '@eludris/testing';
import { ALL_PERMISSIONS } from '@eludris/todel';
import { Client as RevoltClient } from 'revolt.js';
import { Client as StoatClient } from 'stoat.js';
import { WebSocket } from 'ws';

let instance, proxy;
beforeAll(async () => {
  const port = await freePort();
  proxy = await startTcpProxy(`ws://127.0.0.1:${port}`);
  instance = await startInstance({
    env: { PANDEMONIUM_PORT: `${port}` },
    settings: { pandemonium: { url: proxy.url } },
  });

  // Both libraries default to public hosts. Here they reach nothing but the instance, and each reply is checked.
  const requireLoopback = (url) => expect(new URL(url).hostname).toBe('127.0.0.1');
  const plainFetch = fetch;
  globalThis.fetch = async (url, request = {}) => {
    requireLoopback(url);
    const response = await plainFetch(url, request);
    const isJson = response.headers.get('content-type')?.includes('json');
    const reply = {
      status: response.status,
      body: isJson ? await response.clone().json() : undefined,
    };
    const { port: at, pathname, search } = new URL(url);
    checkReply(at, request.method ?? 'GET', pathname + search, reply);
    return response;
  };
  // Neither clears its heartbeat when the other side closes the socket.
  const plainInterval = setInterval;
  globalThis.setInterval = (...given) => {
    const timer = plainInterval(...given);
    onCleanUp(() => clearInterval(timer));
    return timer;
  };
  globalThis.WebSocket = class extends WebSocket {
    constructor(url) {
      requireLoopback(url);
      super(url);
    }
  };
});

const next = (client, name, isWanted = () => true) =>
  new Promise((resolve) => client.on(name, (...given) => isWanted(...given) && resolve(given[0])));

/** revolt.js 7.2 parses every reply as JSON, and so throws after each 204, also with Revolt itself. */
const done = (call) =>
  call.catch((error) =>
    expect([error.name, error.message]).toEqual(['SyntaxError', 'Unexpected end of JSON input']),
  );

describe.each([
  ['revolt.js', RevoltClient, done],
  ['stoat.js', StoatClient, (call) => call],
])('a bot on %s', (_, Client, finished) => {
  // One story, in order. `gateway` is the owner's, under /v0.4.
  let owner, member, sphere, gateway, bot, server, channel;
  const seen = async (op, shape) =>
    eventually(() =>
      expect(gateway.received.filter((each) => each.op === op).at(-1)?.d).toMatchObject(shape),
    );

  beforeAll(async () => {
    [owner, member] = [await instance.signUp('owner'), await instance.signUp('member')];
    const account = await owner.createBot();
    sphere = await owner.createSphere({ name: 'Garden' }, member, account);
    const role = await owner.make(`/spheres/${sphere.id}/roles`, {
      name: 'Bots',
      allow: ALL_PERMISSIONS,
    });
    await ok(owner.put(`/spheres/${sphere.id}/members/${account.id}/roles/${role}`));
    gateway = await owner.connect();

    bot = new Client({
      baseURL: `${instance.oprish.url}/revolt`,
      retryDelayFunction: () => 0.05,
      heartbeatInterval: 600,
    });
    bot.on('error', () => undefined);
    onCleanUp(() => {
      bot.options.autoReconnect = false;
      bot.events.disconnect();
    });
    await Promise.all([next(bot, 'ready'), bot.loginBot(account.token)]);
    [server, channel] = [
      bot.servers.get(toUlid(sphere.id)),
      bot.channels.get(toUlid(sphere.general)),
    ];
    bot.on('messageCreate', async (message) => {
      if (message.content === '!ping') await message.reply(`Pong, <@${message.authorId}>`);
    });
  });

  it('logs in, and works out its own permissions', () => {
    expect(bot.user.bot.owner).toBe(toUlid(owner.id));
    expect(Math.abs(server.createdAt - Date.now())).toBeLessThan(600_000);
    expect([server.name, server.channels.map(({ name }) => name)]).toEqual(['Garden', ['general']]);
    expect(channel.havePermission('BanMembers')).toBe(true);
  });

  it('answers a command', async () => {
    const heard = next(bot, 'messageCreate');
    const { id } = await member.say(sphere.general, '!ping');
    const { author, member: asMember } = await heard;
    expect([author.username, asMember.id.user]).toEqual([member.username, toUlid(member.id)]);
    await seen('MESSAGE_CREATE', { content: `Pong, <@${member.id}>`, reference: { id } });
  });

  it('reacts and edits, and hears others do so', async () => {
    const message = await channel.sendMessage({
      content: 'Vote',
      embeds: [{ title: 'Lunch', colour: 'red' }],
    });
    await seen('MESSAGE_CREATE', { embeds: [{ content: '**Lunch**', accent_colour: '#ff0000' }] });
    await finished(message.react('👍'));
    await seen('MESSAGE_REACT', { emoji: { emoji: '👍' } });
    await Promise.all([next(bot, 'messageUpdate'), message.edit({ content: 'Vote now' })]);
    await seen('MESSAGE_UPDATE', { data: { content: 'Vote now' } });
    expect([message.content, message.embeds[0].title]).toEqual(['Vote now', 'Lunch']);

    const [{ id }] = await ok(member.get(`/channels/${sphere.general}/messages?limit=1`));
    const path = `/channels/${sphere.general}/messages/${id}`;
    await ok(member.post(`${path}/reactions`, { type: 'UNICODE', emoji: '👍' }));
    await eventually(() => expect(message.reactions.get('👍')?.size).toBe(2));
    await Promise.all([next(bot, 'messageDelete'), ok(owner.delete(path))]);
  });

  it('uploads a picture, and fetches one', async () => {
    const picture = fixture('media/plain.png');
    const body = new FormData();
    body.append('file', new File([picture], 'plain.png'));
    // revolt.js leaves uploads to its user.
    const id = await (bot.uploadFile?.('attachments', body.get('file')) ??
      fetch(`${bot.configuration.features.autumn.url}/attachments`, { method: 'POST', body })
        .then((response) => response.json())
        .then((reply) => reply.id));
    await channel.sendMessage({ attachments: [id] });
    await seen('MESSAGE_CREATE', {
      attachments: [{ file: { name: 'plain.png', metadata: { type: 'IMAGE' } } }],
    });

    const heard = next(bot, 'messageCreate', ({ content }) => content === 'Mine');
    const file = await ok(
      instance.effis.upload(picture, 'mine.png', '/v0.4/attachments?private=true'),
    );
    await member.say(sphere.general, 'Mine', {
      attachments: [{ file_id: file.id, key: file.key }],
    });
    const [attachment] = (await heard).attachments;
    for (const url of [
      attachment.createFileURL(),
      attachment.originalUrl ?? attachment.url,
      bot.user.avatarURL,
    ])
      expect((await fetch(url)).headers.get('content-type')).toBe('image/png');
  });

  it('makes a role and assigns it, and hears of one that is taken', async () => {
    const { id } = await server.createRole('Gardener');
    await server.editRole(id, { colour: 'green' });
    await seen('ROLE_UPDATE', { role: { name: 'Gardener', colour: '#008000' } });
    const target = await server.fetchMember(toUlid(member.id));
    await target.edit({ roles: [id], nickname: 'Sprout' });
    const { id: roleId } = gateway.received.findLast(({ op }) => op === 'ROLE_UPDATE').d.role;
    await seen('SPHERE_MEMBER_UPDATE', { user_id: member.id, data: { roles: [roleId] } });
    await eventually(() =>
      expect(target.orderedRoles.map(({ name }) => name)).toEqual(['Gardener']),
    );

    await ok(owner.delete(`/spheres/${sphere.id}/members/${member.id}/roles/${roleId}`));
    await eventually(() => expect([target.roles, target.nickname]).toEqual([[], 'Sprout']));
  });

  it("keeps a server's channels current, and joins another server", async () => {
    await owner.make(`/spheres/${sphere.id}/channels`, { name: 'seeds', type: 'TEXT' });
    await eventually(() =>
      expect(server.channels.map(({ name }) => name)).toEqual(['general', 'seeds']),
    );

    const other = await member.createSphere({ name: 'Orchard' });
    const { code } = await ok(member.post(`/spheres/${other.id}/invites`));
    const [joined] = await Promise.all([
      next(bot, 'serverCreate'),
      bot.api.post(`/invites/${code}`),
    ]);
    expect([joined.name, joined.channels.length]).toEqual(['Orchard', 1]);
    await Promise.all([next(bot, 'serverDelete'), ok(member.delete(`/spheres/${other.id}`))]);
  });

  it('reads history, searches and lists members', async () => {
    const { messages, users } = await channel.fetchMessagesWithUsers({ limit: 2 });
    expect([messages.map(({ content }) => content), users.length]).toEqual([['Mine', ''], 2]);
    await eventually(async () => expect(await channel.search({ query: 'ping' })).toHaveLength(1));
    expect((await server.fetchMembers()).members).toHaveLength(3);
  });

  it('bans', async () => {
    const left = next(bot, 'serverMemberLeave');
    await server.banUser(toUlid(member.id), { reason: 'Weeds' });
    await left;
    await seen('BAN_CREATE', { user_id: member.id });
    expect((await server.fetchBans()).map(({ reason }) => reason)).toEqual(['Weeds']);
  });

  it('reconnects, and answers again', async () => {
    const ready = next(bot, 'ready');
    proxy.cut();
    await ready;
    await owner.say(sphere.general, '!ping');
    await seen('MESSAGE_CREATE', { content: `Pong, <@${owner.id}>` });
  });
});
