import { readFileSync } from 'node:fs';
import {
  describeWith,
  fixture,
  invalidField,
  ok,
  RevoltSocket,
  startInstance,
  startSmtp,
  TestUser,
} from '@eludris/testing';

const { password } = TestUser;
const codeIn = ({ text }) => Number(/\b(\d{3}) (\d{3})\b/.exec(text).slice(1).join(''));
const UNCONFIRMED = 'Confirm your e-mail address first';

describeWith(['openssl'], 'an account that has not confirmed its address', () => {
  let smtp, instance, owner, sphere, invite;
  const settings = {
    registration: 'invite',
    members_invite: true,
    federation: { mode: 'allowlist', allow: [] },
    outbound: { enabled: true },
  };
  let count = 0;

  async function signUp(code = invite) {
    const username = `new${++count}`;
    const email = `${username}@example.org`;
    await ok(instance.api.post('/users', { username, email, password, invite: code }));
    return TestUser.logIn(instance, username);
  }
  const confirm = async (user, email = user.email) =>
    ok(user.post(`/users/verify?code=${codeIn(await smtp.next(email))}`, {}));
  const mayAct = async (user) =>
    (await user.post('/spheres', { slug: `s${++count}`, type: 'CHAT' })).status < 300;

  beforeAll(async () => {
    smtp = await startSmtp('none');
    instance = await startInstance({ settings: { ...settings, email: smtp.email } });
    // The first admin needs no mail, which may not work yet.
    owner = await signUp(await instance.claimCode());
    sphere = await owner.createSphere({ private: true });
    invite = (await ok(owner.post(`/spheres/${sphere.id}/invites`, {}))).code;
  });

  it('is refused by every route but those to confirm, correct or leave', async () => {
    const user = await signUp();
    const { paths } = JSON.parse(readFileSync('tools/api/snapshots/oprish-0.4.json', 'utf8'));
    const open = [];
    for (const [path, methods] of Object.entries(paths))
      for (const [method, { operationId, security }] of Object.entries(methods)) {
        if (security.length === 0 || operationId === 'logOut') continue;
        const { status, body } = await user[method](path.replace(/\{\w+\}/g, `${owner.id}`));
        if (status !== 403 || !JSON.stringify(body).includes(UNCONFIRMED)) open.push(operationId);
      }
    expect(open.sort()).toEqual([
      'deleteAccount',
      'deleteSession',
      'editAccount',
      'getInvite',
      'getSessions',
      'resendVerification',
      'verifyAccount',
    ]);
    expect((await user.get('/users/@me')).body).toMatchObject({
      verified: false,
      confirm_by: expect.any(Number),
    });
    expect((await user.delete('/sessions')).status).toBe(204);
  });

  it("is refused by Effis, by Revolt's API and on the way to other instances", async () => {
    const user = await signUp();
    const { host } = new URL(instance.oprish.url);
    const headers = { authorization: user.token };
    const upload = (path) =>
      instance.effis.with(headers).upload(fixture('media/plain.png'), 'a.png', path);
    const revolt = (path, method) =>
      fetch(`${instance.oprish.url}/revolt${path}`, { method, headers });
    const replies = await Promise.all([
      ...['/', '/v0.4', '/revolt/attachments', `/v0.4/external/${host}`].map(upload),
      user.get(`/external/${host}/discover`),
      revolt('/servers/create', 'POST'),
      revolt('/users/dms', 'GET'),
    ]);
    expect(replies.map(({ status }) => status)).toEqual(replies.map(() => 403));
    const socket = await RevoltSocket.open(instance, `token=${user.token}`);
    expect(await socket.next('Error')).toMatchObject({ error: 'InvalidSession' });
    expect((await revolt('/auth/session/logout', 'POST')).status).toBe(204);
  });

  it('hears nothing of the sphere that invited it, until it confirms', async () => {
    const user = await signUp();
    const [own, owners] = [await user.connect(), await owner.connect()];
    expect(own.snapshot).toMatchObject({ user: { id: user.id }, spheres: [], conversations: [] });
    await owner.say(sphere.general, 'before');
    await owners.next('MESSAGE_CREATE');

    const { s } = own.received.find(({ op }) => op === 'AUTHENTICATED');
    await confirm(user);
    expect(await own.next('USER_UPDATE')).toMatchObject({ verified: true });
    expect((await own.next('AUTHENTICATED')).spheres).toMatchObject([{ id: sphere.id }]);
    await user.say(sphere.general, 'after');
    expect((await own.next('MESSAGE_CREATE')).content).toBe('after');

    // As a device that was away meanwhile does.
    const resumed = await instance.connect('/v0.4');
    resumed.send('RESUME', { token: user.token, s });
    expect((await resumed.next('AUTHENTICATED')).spheres).toMatchObject([{ id: sphere.id }]);
  });

  it('changes only its address, of which the mistyped one is not told', async () => {
    const user = await signUp();
    const [first, email] = [codeIn(await smtp.next(user.email)), 'right@example.org'];
    for (const change of [{ username: 'other' }, { email, new_password: 'another password' }])
      expect((await user.patch('/users', { password, ...change })).status).toBe(403);
    await ok(user.patch('/users', { password, email }));
    expect(await user.post(`/users/verify?code=${first}`, {})).toMatchObject(invalidField('code'));
    expect(await mayAct(user)).toBe(false);
    await confirm(user, email);
    expect(await mayAct(user)).toBe(true);

    // The next mail to the first address is that of its real owner.
    await ok(
      instance.api.post('/users', { username: 'real', email: user.email, password, invite }),
    );
    expect((await smtp.next(user.email)).text).toContain('Hello real');
  });

  it('does not hand its invite to whoever has a mistyped address', async () => {
    const { id, email } = await signUp();
    await ok(instance.api.post('/users/reset-password', { email }));
    expect(await instance.query(`select purpose from codes where user_id = ${id}`)).toEqual([
      { purpose: 'verify' },
    ]);
  });

  it('is not barred again by a new address', async () => {
    const user = await signUp();
    await confirm(user);
    const moved = await ok(user.patch('/users', { password, email: 'moved@example.org' }));
    expect([moved.verified, moved.confirm_by, await mayAct(user)]).toEqual([
      false,
      undefined,
      true,
    ]);
  });

  it('cannot be taken over from a new address that was mistyped', async () => {
    const [user, email] = [await signUp(), 'stranger@example.org'];
    await confirm(user);
    await ok(user.patch('/users', { password, email }));
    const ask = () => ok(instance.api.post('/users/reset-password', { email }));
    const resets = () =>
      instance.query(`select code from codes where user_id = ${user.id} and purpose = 'reset'`);
    await ask();
    expect(await resets()).toEqual([]);
    await confirm(user, email);
    await ask();
    expect(await resets()).toHaveLength(1);
  });

  it('is not barred without mail, and neither is one from that time or from the command', async () => {
    const waiting = await signUp();
    instance.configure(settings);
    await instance.restart();
    const [early, bot] = [await signUp(), await waiting.createBot()];
    await instance.cli(['users', 'create', 'made', 'made@example.org', '--password-stdin'], {
      input: password,
    });
    instance.configure({ ...settings, email: smtp.email });
    await instance.restart();
    const users = [early, await TestUser.logIn(instance, 'made'), waiting, bot];
    expect(await Promise.all(users.map(mayAct))).toEqual([true, true, false, false]);
  });
});
