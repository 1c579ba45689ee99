import {
  describeWith,
  eventually,
  invalidField,
  isDeployed,
  ok,
  prepareInstance,
  startInstance,
  startSmtp,
  TestUser,
} from '@eludris/testing';

const { password } = TestUser;
const services = ['oprish'];
const codeIn = ({ text }) => Number(/\b(\d{3}) (\d{3})\b/.exec(text).slice(1).join(''));
const otherThan = (code) => (code === 123_456 ? 654_321 : 123_456);

describeWith(['openssl'], 'mail', () => {
  let smtp, instance;
  beforeAll(async () => {
    smtp = await startSmtp('implicit');
    const email = { ...smtp.email, subjects: { verify: '${USERNAME}: ${CODE}' } };
    instance = await startInstance({
      services,
      env: smtp.env,
      settings: { instance_name: '<b>${CODE} & co</b>', email },
    });
  });

  async function unverified() {
    const user = await instance.signUp();
    return { user, code: codeIn(await smtp.next(user.email)) };
  }
  const verify = (user, code) => user.post(`/users/verify?code=${code}`, {});
  const isVerified = async (user) => (await user.get('/users/@me')).body.verified;

  it('sends a code that works once, and keeps text as text', async () => {
    const user = await instance.signUp();
    const mail = await smtp.next(user.email);
    const code = codeIn(mail);
    expect(mail).toMatchObject({
      wasSecure: true,
      greeting: 'example.org',
      from: { value: [{ name: 'Tëst', address: 'noreply@example.org' }] },
      to: { value: [{ name: user.username }] },
    });
    expect(mail.subject.replace(/ /g, '')).toBe(`${user.username}:${code}`);
    expect([mail.text.includes('<b>${CODE} & co</b>'), mail.html.includes('<b>')]).toEqual([
      true,
      false,
    ]);
    expect((await instance.api.get('/')).body.email_address).toBe('noreply@example.org');

    await user.post('/users/resend-verification');
    expect(codeIn(await smtp.next(user.email))).toBe(code);
    expect([
      await isVerified(user),
      (await verify(user, code)).status,
      await isVerified(user),
    ]).toEqual([false, 204, true]);
    expect(await verify(user, code)).toMatchObject(invalidField('code'));
    expect(await user.post('/users/resend-verification')).toMatchObject(invalidField('code'));
  });

  it('burns a code after five wrong attempts, even in parallel', async () => {
    const { user, code } = await unverified();
    await Promise.all([1, 2, 3, 4, 5].map(() => verify(user, otherThan(code))));
    expect(await verify(user, code)).toMatchObject(invalidField('code'));
    await user.post('/users/resend-verification');
    expect((await verify(user, codeIn(await smtp.next(user.email)))).status).toBe(204);
  });

  it('a reset ends all sessions and confirms the address, and its code works once', async () => {
    const { user } = await unverified();
    const request = (email) => instance.api.post('/users/reset-password', { email });
    expect([(await request('x')).status, (await request('nobody@example.org')).status]).toEqual([
      422, 204,
    ]);
    await request(user.email.toUpperCase());
    const reset = {
      code: codeIn(await smtp.next(user.email)),
      email: user.email,
      password: 'a new password',
    };

    expect((await instance.api.patch('/users/reset-password', reset)).status).toBe(204);
    expect(await instance.api.patch('/users/reset-password', reset)).toMatchObject(
      invalidField('code'),
    );
    expect((await user.get('/sessions')).status).toBe(401);
    const back = await TestUser.logIn(instance, user.username, reset.password);
    expect([back.id, await isVerified(back)]).toEqual([user.id, true]);
    expect((await smtp.next(user.email)).text).toContain('password');
  });

  it('a new address must be verified, and the old one is told', async () => {
    const { user, code } = await unverified();
    await verify(user, code);
    const email = '"a&b"@example.org';
    expect((await user.patch('/users', { password, email })).body.verified).toBe(false);
    const notice = await smtp.next(user.email);
    expect([notice.text.includes(email), notice.html.includes(email)]).toEqual([true, false]);
    expect((await verify(user, codeIn(await smtp.next(email)))).status).toBe(204);
  });

  it('gives an unverified account and its code seven days, and then erases it', async () => {
    const [{ user: late }, { user: young }, { user: verified, code }] = [
      await unverified(),
      await unverified(),
      await unverified(),
    ];
    await verify(verified, code);
    const [deadlines] = await instance.query(
      `select erase_at, expires_at from users join codes on user_id = id where id = ${young.id}`,
    );
    for (const deadline of Object.values(deadlines))
      expect((deadline - Date.now()) / 86_400_000).toBeCloseTo(7, 1);

    await instance.query(
      `update users set erase_at = erase_at - 8 * 86400000 where id in (${late.id}, ${verified.id})`,
    );
    await eventually(async () => expect((await late.get('/users/@me')).status).toBe(401));
    expect([await isVerified(young), await isVerified(verified)]).toEqual([false, true]);
  });

  it('has a subject of its own for a deletion, and a failing relay undoes nothing', async () => {
    const { user } = await unverified();
    await user.delete('/users', { password });
    expect((await smtp.next(user.email)).subject).toContain('is deleted');

    // This one does not trust the server's certificate.
    const wary = await startInstance({ services, settings: { email: smtp.email } });
    const other = await wary.signUp();
    expect((await other.patch('/users', { password, email: 'new@example.org' })).status).toBe(200);
    await wary.processes.oprish.printed(/Sending mail failed/);
    expect(wary.output).not.toContain('hunter2');
  });

  const signUp = (username, email) =>
    ok(instance.api.post('/users', { username, email, password }));

  it('tries again when the relay says "later", and not when it says "no"', async () => {
    smtp.refusals.set('never@example.org', [550, 550]).set('later@example.org', [451]);
    await signUp('never', 'never@example.org');
    await instance.processes.oprish.printed(/550 Refused/);
    await signUp('later', 'later@example.org');
    expect(codeIn(await smtp.next('later@example.org'))).toBeGreaterThan(0);
    expect(smtp.refusals.get('never@example.org')).toEqual([550]);
  });

  it.each(['kim@bücher.example', '用户@例子.广告'])('reaches %s', async (email) => {
    await signUp(`user${email.length}x`, email);
    expect(codeIn(await smtp.next(email))).toBeGreaterThan(0);
  });

  if (!isDeployed) {
    it("is tried by the doctor, who greets with the instance's host name", async () => {
      const settings = { email: smtp.email, oprish: { url: 'https://chat.example.org' } };
      const host = await prepareInstance({ env: smtp.env, settings });
      const doctor = (address) => host.cli(['doctor', '--servers-only', '--mail', address]);
      expect(await doctor('me@example.org')).toEqual({
        status: 0,
        output: expect.stringMatching(/^ok +mail/m),
      });
      expect((await smtp.next('me@example.org')).greeting).toBe('chat.example.org');
      smtp.refusals.set('me@example.org', [550]);
      expect(await doctor('me@example.org')).toEqual({
        status: 1,
        output: expect.stringMatching(/^FAIL +mail.*550/m),
      });
    });

    it.each([
      ['starttls', true],
      ['none', false],
    ])('speaks to a relay with tls = %s', async (tls, wasSecure) => {
      const relay = await startSmtp(tls);
      const user = await (
        await startInstance({ env: relay.env, settings: { email: relay.email } })
      ).signUp();
      expect((await relay.next(user.email)).wasSecure).toBe(wasSecure);
    });

    it('says so when it has no relay', async () => {
      const { api } = await startInstance();
      expect(
        (await api.post('/users/reset-password', { email: 'a@example.org' })).body,
      ).toMatchObject({ type: 'MISDIRECTED', status: 421 });
    });
  }
});
