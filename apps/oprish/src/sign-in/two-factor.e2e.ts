import {
  describeWith,
  invalidField,
  ok,
  startInstance,
  startSmtp,
  statusesOf,
  TestUser,
  totpCode,
} from '@eludris/testing';

const { password } = TestUser;

describeWith(['openssl'], 'two-factor log-in', () => {
  let instance, smtp;
  beforeAll(async () => {
    smtp = await startSmtp('none');
    const rate_limits = { two_factor: { limit: 10 }, create_session: { limit: 1000 } };
    const settings = {
      instance_name: 'Club: Zoë',
      rate_limit_multiplier: 1,
      email: smtp.email,
      oprish: { rate_limits },
    };
    instance = await startInstance({ services: ['oprish'], env: smtp.env, settings });
  });

  const logIn = ({ username }, code, guess = password) =>
    instance.api.post('/sessions', {
      identifier: username,
      password: guess,
      platform: 'test',
      client: 'test',
      code,
    });

  async function signUp() {
    const user = await instance.signUp();
    const [code] = /\d{3} \d{3}/.exec((await smtp.next(user.email)).text);
    await ok(user.post(`/users/verify?code=${encodeURIComponent(code)}`, {}));
    return user;
  }

  async function guarded() {
    const user = await signUp();
    const { secret } = await ok(user.post('/account/two-factor', { password }));
    const { recovery_codes } = await ok(
      user.post('/account/two-factor/enable', { code: totpCode(secret) }),
    );
    return { user, secret, recovery: recovery_codes };
  }

  it('starts with a first code, which ends the other sessions', async () => {
    const ada = await signUp();
    expect((await ada.post('/account/two-factor', { password: 'wrong' })).status).toBe(401);
    const { secret, uri } = await ok(ada.post('/account/two-factor', { password }));
    expect(decodeURIComponent(uri)).toMatch(`otpauth://totp/Club  Zoë:${ada.username}?`);
    expect(new URL(uri).searchParams.get('secret')).toBe(secret);
    const other = await ada.anotherSession();
    expect(
      await ada.post('/account/two-factor/enable', { code: totpCode(secret, -3) }),
    ).toMatchObject(invalidField('code'));

    const code = totpCode(secret);
    await ok(ada.post('/account/two-factor/enable', { code }));
    expect(
      await statusesOf(
        other.get('/sessions'),
        ada.post('/account/two-factor', { password }),
        logIn(ada, code),
      ),
    ).toEqual([401, 422, 422]);
    expect(await ok(ada.get('/account/security'))).toMatchObject({
      two_factor: true,
      recovery_codes_left: 10,
    });
  });

  it('asks for a code only of someone who knows the password, and takes each once', async () => {
    const { user, secret, recovery } = await guarded();
    expect(await logIn(user)).toMatchObject(invalidField('code'));
    const code = totpCode(secret, 1);
    expect((await logIn(user, code, 'wrong')).status).toBe(401);
    const wide = code.replace(/\d/g, (digit) => String.fromCharCode(0xff10 + Number(digit)));
    for (const spellings of [
      [wide, code.replace(/^.../, '$& ')],
      [recovery[0].toUpperCase(), ` ${recovery[0].replaceAll('-', '')}`],
    ])
      expect((await statusesOf(...spellings.map((typed) => logIn(user, typed)))).sort()).toEqual([
        201, 422,
      ]);
    expect(await logIn(user, (await guarded()).recovery[1])).toMatchObject(invalidField('code'));
  });

  it('stops guessing after ten wrong codes', async () => {
    const { user, secret } = await guarded();
    const statuses = await statusesOf(
      ...Array.from({ length: 12 }, () => logIn(user, totpCode(secret, -5))),
    );
    expect(statuses.sort()).toEqual([...Array(10).fill(422), 429, 429]);
    expect((await logIn(user, totpCode(secret, 1))).status).toBe(429);
  });

  it('outlasts a password reset, and ends only with a code or the operator', async () => {
    const { user, recovery } = await guarded();
    await ok(instance.api.post('/users/reset-password', { email: user.email }));
    let mail;
    do mail = await smtp.next(user.email);
    while (!/new password/.test(mail.subject));
    const code = Number(/\d{3} \d{3}/.exec(mail.text)[0].replace(' ', ''));
    await ok(instance.api.patch('/users/reset-password', { email: user.email, code, password }));
    expect(await logIn(user)).toMatchObject(invalidField('code'));

    const again = new TestUser(instance, '', await ok(logIn(user, recovery[0])));
    const { recovery_codes: renewed } = await ok(
      again.post('/account/recovery-codes', { password, code: recovery[1] }),
    );
    expect(
      await again.delete('/account/two-factor', { password, code: recovery[2] }),
    ).toMatchObject(invalidField('code'));
    await ok(again.delete('/account/two-factor', { password, code: renewed[0] }));
    await ok(logIn(user));

    const { user: unlucky } = await guarded();
    await instance.cli(['users', 'reset-two-factor', unlucky.username]);
    await ok(logIn(unlucky));
  });
});
