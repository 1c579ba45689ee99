import { describeWith, ok, startInstance, startSmtp, TestUser } from '@eludris/testing';

const { password } = TestUser;

describeWith(['openssl'], 'whether an address has an account', () => {
  let smtp, instance;
  beforeAll(async () => {
    smtp = await startSmtp('none');
    const rate_limits = {
      mail_per_address: { limit: 2 },
      create_user: { limit: 5 },
      ...Object.fromEntries(
        ['create_password_reset_code', 'reset_password', 'create_session'].map((bucket) => [
          bucket,
          { limit: 100 },
        ]),
      ),
    };
    const settings = { email: smtp.email, rate_limit_multiplier: 1, oprish: { rate_limits } };
    instance = await startInstance({ services: ['oprish'], settings });
  });

  /** All that a stranger can ask about an address, with the answers. */
  async function answersAbout(email) {
    const { api } = instance;
    const ask = () => api.post('/users/reset-password', { email });
    const device = { platform: 'test', client: 'test' };
    return [
      await ask(),
      await ask(),
      await api.patch('/users/reset-password', { email, code: 1, password }),
      await api.post('/sessions', { identifier: email, password: 'a guess', ...device }),
    ]
      .map(({ status, body }) => ({ status, body }))
      .concat((await ask()).status);
  }

  it('is told by no step of a reset, nor by a log-in', async () => {
    const [plain, refused, linked] = [
      await instance.signUp(),
      await instance.signUp(),
      await instance.signUp(),
    ];
    // What the account itself has had mailed must not show in the limit.
    await ok(plain.post('/users/resend-verification'));
    smtp.refusals.set(refused.email, [550, 550, 550]);
    await instance.query(`update users set password_hash = null where id = ${linked.id}`);

    const [unknown, ...known] = await Promise.all(
      ['nobody@example.org', plain.email, refused.email, linked.email].map(answersAbout),
    );
    expect(unknown.map((each) => each.status ?? each)).toEqual([204, 204, 422, 401, 429]);
    expect(known).toEqual([unknown, unknown, unknown]);
    expect(
      await instance.query(
        `select code from codes where user_id = ${linked.id} and purpose = 'reset'`,
      ),
    ).toEqual([]);
  });

  it('costs at sign-up what a new account does', async () => {
    const { email } = await instance.signUp();
    const signUp = async () =>
      (await instance.api.post('/users', { username: 'other', email, password })).status;
    expect([await signUp(), await signUp()]).toEqual([409, 429]);
  });
});
