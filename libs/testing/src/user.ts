import { randomBytes } from 'node:crypto';
import type { Message, SessionCreated, Sphere, User } from '@eludris/todel';
import { fixture } from './fixtures';
import type { GatewayClient } from './gateway-client';
import { HttpClient, type Reply } from './http-client';

interface Host {
  api: HttpClient;
  effis: HttpClient;
  connect(path: string): Promise<GatewayClient>;
}

/** The body of a reply that a test's set-up counts on. */
export async function ok<Body>(reply: Promise<Reply>): Promise<Body> {
  const { status, body } = await reply;
  if (status >= 300) throw new Error(`Set-up failed: ${JSON.stringify(body)}`);
  return body as Body;
}

/** A session under `/v0.4`. */
export class TestUser extends HttpClient {
  static readonly password = 'correct horse';
  readonly id: number;
  readonly sessionId: number;
  readonly token: string;
  readonly email: string;

  constructor(
    private readonly host: Host,
    readonly username: string,
    { token, session }: SessionCreated,
  ) {
    super(host.api.url, { authorization: token });
    this.id = session.user_id;
    this.sessionId = session.id;
    this.token = token;
    this.email = `${username}@example.org`;
  }

  static async signUp(host: Host, username: string): Promise<TestUser> {
    await ok(
      host.api.post('/users', {
        username,
        email: `${username}@example.org`,
        password: TestUser.password,
      }),
    );
    return TestUser.logIn(host, username);
  }

  static async logIn(
    host: Host,
    identifier: string,
    password = TestUser.password,
  ): Promise<TestUser> {
    const device = { identifier, password, platform: 'test', client: 'test' };
    return new TestUser(host, identifier, await ok(host.api.post('/sessions', device)));
  }

  anotherSession(): Promise<TestUser> {
    return TestUser.logIn(this.host, this.username);
  }

  /** A connection whose AUTHENTICATED has been taken, and is in `snapshot`. */
  async connect(query = ''): Promise<GatewayClient & { snapshot: unknown }> {
    const client = await this.host.connect(`/v0.4${query}`);
    client.send('AUTHENTICATE', this.token);
    return Object.assign(client, { snapshot: await client.next('AUTHENTICATED') });
  }

  /** `general` is the ID of its first channel. */
  async createSphere(
    fields: object = {},
    ...members: TestUser[]
  ): Promise<Sphere & { general: number }> {
    const slug = `s${randomBytes(6).toString('hex')}`;
    const sphere = await ok<Sphere>(this.post('/spheres', { slug, type: 'CHAT', ...fields }));
    for (const member of members) await ok(member.get(`/spheres/${sphere.id}/join`));
    return { ...sphere, general: sphere.categories[0]?.channels[0]?.id ?? 0 };
  }

  async createBot(): Promise<TestUser> {
    const username = `bot${randomBytes(6).toString('hex')}`;
    const { user, token } = await ok<{ user: User; token: string }>(
      this.post('/bots', { username }),
    );
    const session = { id: 0, user_id: user.id, platform: 'bot', client: 'bot', ip: '' };
    return new TestUser(this.host, username, { token, session });
  }

  /** Posts to a path, and gives the ID of what that made. */
  async make(path: string, body: object): Promise<number> {
    return (await ok<{ id: number }>(this.post(path, body))).id;
  }

  say(channelId: number, content: string | null, fields: object = {}): Promise<Message> {
    return ok(this.post(`/channels/${channelId}/messages`, { content, ...fields }));
  }

  async uploadImage(bucket: string): Promise<number> {
    const reply = this.host.effis.upload(fixture('media/plain.png'), 'a.png', `/v0.4/${bucket}`);
    return (await ok<{ id: number }>(reply)).id;
  }
}

/** For `toMatchObject`: a 422 about this field. */
export const invalidField = (value_name: string): object => ({
  status: 422,
  body: { type: 'VALIDATION', value_name },
});
