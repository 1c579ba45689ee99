import { invalidField, ok, startInstance } from '@eludris/testing';

const commands = [
  {
    name: 'roll',
    options: [
      { name: 'sides', type: 'INTEGER', required: true, min: 2, max: 100 },
      { name: 'colour', type: 'STRING', choices: [{ label: 'Red', value: 'red' }] },
      { name: 'for', type: 'USER' },
      { name: 'game', type: 'STRING', completes: true },
    ],
  },
];
const button = { type: 'BUTTON', custom_id: 'again', label: 'Again' };
const menu = {
  type: 'SELECT',
  custom_id: 'pick',
  label: 'Pick',
  options: [{ label: 'A', value: 'a' }],
};

let instance, owner, user, bot, rival, room, heard;
beforeAll(async () => {
  instance = await startInstance();
  [owner, user] = await Promise.all([1, 2].map(() => instance.signUp()));
  [bot, rival] = [await owner.createBot(), await owner.createBot()];
  room = await owner.createSphere({}, user, bot, rival);
  for (const each of [bot, rival]) await ok(each.put('/commands', { commands }));
  heard = { bot: await bot.connect(), user: await user.connect(), owner: await owner.connect() };
});

const interact = (body, caller = user) =>
  caller.post(`/channels/${room.general}/interactions`, body);
const roll = (options, more = {}) =>
  interact({ type: 'COMMAND', bot_id: bot.id, name: 'roll', options, ...more });
const answer = (id, body, by = bot) => by.post(`/interactions/${id}/answers`, body);

async function asked(reply) {
  const { id } = await ok(reply);
  const interaction = await heard.bot.next('INTERACTION_CREATE');
  expect(interaction.id).toBe(id);
  return interaction;
}
async function answered(id, body) {
  const sent = await ok(answer(id, body));
  expect(await heard.user.next('INTERACTION_ANSWER')).toEqual(sent);
  return sent;
}

it('lists commands, and tells only the addressed bot who used one', async () => {
  expect(await ok(user.get(`/channels/${room.general}/commands`))).toMatchObject([
    { bot: { id: bot.id }, commands },
    { bot: { id: rival.id } },
  ]);
  const { id, ...interaction } = await asked(
    roll({ sides: 6, for: owner.id }, { user: { id: owner.id } }),
  );
  expect(interaction).toMatchObject({
    user: { id: user.id },
    options: { sides: 6, for: owner.id },
  });
  expect((await answer(id, { type: 'DEFER' }, rival)).status).toBe(404);

  await answered(id, { type: 'DEFER' });
  await answered(id, { type: 'PRIVATE', content: 'Only for you' });
  await answered(id, { type: 'MESSAGE', content: '4' });
  expect(await heard.owner.next('MESSAGE_CREATE')).toMatchObject({
    content: '4',
    author: { id: bot.id },
    command: { name: 'roll', user_id: user.id },
  });
  expect(heard.owner.ops.filter((op) => /INTERACTION/.test(op))).toEqual([]);
  expect(await ok(user.get(`/channels/${room.general}/messages`))).toHaveLength(1);
});

it.each([
  [{}, 'sides'],
  [{ sides: '6' }, 'sides'],
  [{ sides: 1.5 }, 'sides'],
  [{ sides: 101 }, 'sides'],
  [{ sides: 6, colour: 'blue' }, 'colour'],
  [{ sides: 6, for: 5 }, 'for'],
  [{ sides: 6, loaded: true }, 'options'],
])('refuses the options %j', async (options, name) => {
  expect(await roll(options)).toMatchObject(invalidField(name));
});

it.each([
  [[{ name: 'Roll' }], 'commands'],
  [[{ name: 'a' }, { name: 'a' }], 'commands'],
  [[{ name: 'a', options: [{ name: 'b', type: 'INTEGER', min: 2, max: 1 }] }], 'options'],
])('refuses to declare %j', async (declared, name) => {
  expect(await bot.put('/commands', { commands: declared })).toMatchObject(invalidField(name));
});

it('asks the bot to complete an option', async () => {
  const { id, options } = await asked(
    roll({ game: 'ch' }, { type: 'COMPLETION', focused: 'game' }),
  );
  expect(options).toEqual({ game: 'ch' });
  const choices = [{ label: 'Chess', value: 'chess' }];
  expect(await answered(id, { type: 'CHOICES', choices })).toMatchObject({ choices });
});

it('passes on only what a message offers, and lets the bot update it or open a form', async () => {
  const M = `/channels/${room.general}/messages`;
  expect((await user.post(M, { content: 'x', components: [button] })).status).toBe(403);
  const { id: message_id } = await bot.say(room.general, 'Choose', { components: [button, menu] });
  const use = (name, values) => interact({ type: 'COMPONENT', message_id, name, values });
  expect(await use('admin')).toMatchObject(invalidField('name'));
  expect(await use('pick', ['b'])).toMatchObject(invalidField('values'));
  const picked = await asked(use('pick', ['a']));
  expect(picked).toMatchObject({ values: ['a'], message_id });
  const form = {
    custom_id: 'why',
    title: 'Why?',
    fields: [{ name: 'reason', type: 'STRING', required: true }],
  };
  await answered(picked.id, { type: 'FORM', form });

  const send = (options, caller) =>
    interact({ type: 'FORM', name: 'why', source_id: picked.id, options }, caller);
  expect(await send({ reason: 'x' }, owner)).toMatchObject(invalidField('source_id'));
  expect(await send({})).toMatchObject(invalidField('reason'));
  const { id } = await asked(send({ reason: 'Because' }));
  expect(await send({ reason: 'Twice' })).toMatchObject(invalidField('name'));
  const components = [{ ...button, disabled: true }];
  await answered(id, { type: 'UPDATE', content: 'Done', components });
  expect((await heard.owner.next('MESSAGE_UPDATE')).data).toEqual({ content: 'Done', components });
  expect(await use('again')).toMatchObject(invalidField('name'));
});

it('fails at once for a bot that is offline, and in time for one that is silent', async () => {
  expect(await roll({ sides: 6 }, { bot_id: rival.id })).toMatchObject({
    status: 409,
    body: { info: expect.stringMatching(/is offline/) },
  });
  const { id } = await asked(roll({ sides: 6 }));
  expect(await heard.user.next('INTERACTION_ANSWER')).toMatchObject({
    interaction_id: id,
    type: 'FAILED',
  });
  expect((await answer(id, { type: 'MESSAGE', content: 'Late' })).status).toBe(409);
});

it('reaches no bot that cannot see the channel', async () => {
  const channel = await owner.createSphere({}, user);
  const body = { type: 'COMMAND', bot_id: bot.id, name: 'roll', options: { sides: 6 } };
  expect(await user.post(`/channels/${channel.general}/interactions`, body)).toMatchObject(
    invalidField('bot_id'),
  );
  expect(await ok(user.get(`/channels/${channel.general}/commands`))).toEqual([]);
});
