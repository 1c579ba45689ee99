import fc from 'fast-check';
import { fixture, multipart, ok, startInstance, TestUser } from '@eludris/testing';
import { operationsOf, servedBy, SOURCES } from './documents';
import { inputsFor } from './inputs';

const SEED = Number(process.env.INPUT_SEED ?? 1);
const ROUNDS = Number(process.env.INPUT_ROUNDS ?? 20);

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

async function furnish(owner, member) {
  const sphere = await owner.createSphere({ type: 'HYBRID' }, member);
  const at = `/spheres/${sphere.id}`;
  const [file, emojiFile] = [
    await owner.uploadImage('attachments'),
    await owner.uploadImage('emojis'),
  ];
  const { id: message } = await owner.say(sphere.general, 'hello');
  const role = await owner.make(`${at}/roles`, { name: 'role' });
  const group = await owner.make('/channels', { name: 'group', members: [member.id] });
  const webhook = await ok(owner.post(`/channels/${sphere.general}/webhooks`, { name: 'hook' }));
  const post = await owner.make(`${at}/posts`, { type: 'TEXT', title: 'post' });
  const values = {
    postId: [post],
    commentId: [await owner.make(`/posts/${post}/comments`, { content: 'comment' })],
    tagId: [await owner.make(`${at}/tags`, { name: 'tag' })],
    bucket: ['attachments', 'attachments', file],
    sphere: [sphere.id],
    channel: [sphere.general, sphere.general, sphere.general, group],
    category: [await owner.make(`${at}/categories`, { name: 'category' })],
    emojiId: [await owner.make(`${at}/emojis`, { name: 'emoji', file_id: emojiFile })],
    'message(Id)?$|reference|before|after|^ids': [message],
    'user$|user_id|members': [member.id],
    'file_id|^id|_id$|avatar|icon|banner': [file, emojiFile],
    role: [role],
    'size|max_side': [256],
    code: [(await ok(owner.post(`${at}/invites`, {}))).code],
    webhook: [webhook.id],
    token: [webhook.token],
    '^password': [TestUser.password],
    '^emoji$': ['👍'],
  };
  return (name) =>
    Object.entries(values).find(([names]) => new RegExp(names).test(name))?.[1] ?? [];
}

const asText = (value) =>
  Buffer.from(typeof value === 'string' ? value : JSON.stringify(value)).toString();

function requestsFor(document, { path, parameters, requestBody }, known) {
  const fields = parameters.map(({ name, schema }) => [
    name,
    inputsFor(document, schema, name, known),
  ]);
  const requiredKeys = parameters.filter(({ required }) => required).map(({ name }) => name);
  const [type, { schema } = {}] = Object.entries(requestBody?.content ?? {})[0] ?? [];
  const bodies = schema ? inputsFor(document, schema, '', known) : fc.constant(undefined);

  return fc
    .tuple(fc.record(Object.fromEntries(fields), { requiredKeys }), bodies)
    .map(([values, body]) => {
      const placed = (place) =>
        parameters
          .filter((each) => each.in === place && each.name in values)
          .map(({ name }) => [
            name,
            encodeURIComponent(asText(values[name]).slice(0, 300).toWellFormed()),
          ]);
      const filled = placed('path').reduce(
        (url, [name, value]) => url.replace(`{${name}}`, value),
        path,
      );
      const url = `${filled}?${placed('query')
        .map((pair) => pair.join('='))
        .join('&')}`;
      if (type !== 'multipart/form-data')
        return [url, JSON.stringify(body), Object.fromEntries(placed('header'))];
      const parts = Object.entries(body ?? {}).map(([name, value]) =>
        name === 'file' ? [name, fixture('media/plain.png'), asText(value)] : [name, asText(value)],
      );
      const { bytes, headers } = multipart(...parts);
      return [url, bytes, headers];
    });
}

test.each(['oprish-0.3', 'oprish-0.4', 'effis-0.3', 'effis-0.4'])(
  'no input generated from %s gets a 500',
  async (name) => {
    const document = await servedBy(instance, name);
    const service = instance[SOURCES[name][0]].under(name.endsWith('4') ? '/v0.4' : '');
    const operations = operationsOf(document);
    const [failures, succeeded] = [[], new Set()];
    let owner, member, known;
    let isSpoiled = true;

    for (const operation of operations) {
      if (!owner || (await owner.get('/sessions')).status !== 200) owner = await instance.signUp();
      member ??= await instance.signUp();
      if (isSpoiled) {
        await owner.delete(`/users/${member.id}/block`);
        known = await furnish(owner, member);
      }
      const client = service.with({ authorization: owner.token });
      for (const request of fc.sample(requestsFor(document, operation, known), {
        seed: SEED,
        numRuns: ROUNDS,
      })) {
        const { status } = await client.send(operation.method, ...request);
        if (status >= 500)
          failures.push(`${status} ${operation.method} ${request[0]} ${request[1]}`.slice(0, 400));
        if (status < 400) succeeded.add(operation);
      }
      isSpoiled =
        ['DELETE', 'PUT', 'PATCH'].includes(operation.method) || operation.path.includes('delete');
    }

    expect(failures).toEqual([]);
    // Inputs that were all refused at the door would prove little.
    expect(succeeded.size / operations.length).toBeGreaterThan(0.5);
  },
  180_000,
);
