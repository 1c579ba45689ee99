import {
  Client,
  EludrisError,
  type SessionCreated,
  type SignInProof,
  type FileData,
  type InstanceInfo,
  type Snapshot,
  type Sphere,
  type UploadOptions,
} from '@eludris/client';
import { changed } from './changes';
import { platformName } from './device';
import { keyStoreFor } from './key-store';

export const instanceUrl = location.origin + location.pathname.replace(/\/app\/*$/, '');
const TOKEN_KEY = `eludris-token ${instanceUrl}`;

/** A longer rate limit or outage is better shown than waited out. */
export const client: Client = new Client(instanceUrl, {
  token: localStorage.getItem(TOKEN_KEY) ?? undefined,
  maxWaitMs: 6000,
  maxAttempts: 4,
  lazyMembers: true,
  presence: 'subscribed',
  get keyStore() {
    return keyStoreFor(instanceUrl, client.token);
  },
});

/** Nothing that is uploaded here is meant to outlive the message or the profile that it is for. */
export const upload = (file: Blob, options: UploadOptions): Promise<FileData> =>
  client.upload(file, { ...options, transient: true });

export const session: {
  info?: InstanceInfo;
  notice?: string;
  /** Nobody has signed up yet. */
  isFresh?: boolean;
  /** An invite that they saw before they logged in, and so have said yes to. */
  invite?: { code: string; sphere: Sphere };
  /** A provider has just sent the browser back here. */
  isReturning: boolean;
  /** From that provider, while a username or a second factor is still being asked for. */
  proof?: SignInProof;
} = { isReturning: /[?&](state|code|error)=/.test(location.search) };

/** For screens that are drawn only after the first snapshot. */
export function state(): Snapshot {
  if (!client.state) throw new Error('Not logged in');
  return client.state;
}

client.on('payload', changed);
client.on('encryption', changed);
client.on('status', (status) => {
  if (status === 'closed') {
    if (client.encryption.isInUse) void client.encryption.forget();
    localStorage.removeItem(TOKEN_KEY);
    client.token = client.state = undefined;
    session.notice = 'You have been logged out.';
  }
  changed();
});

/** When the session ends, the status says so. */
const connect = () => client.connect().catch(() => undefined);

export async function startSession(): Promise<void> {
  while (!session.info) {
    const [info, welcome] = await Promise.all([
      client.info().catch(() => undefined),
      client.token ? undefined : client.api.getWelcome().catch(() => undefined),
    ]);
    session.info = info;
    session.isFresh = welcome?.has_users === false;
    session.notice = session.info ? undefined : 'The server cannot be reached. Still trying…';
    changed();
    if (!session.info) await new Promise((resolve) => setTimeout(resolve, 3000));
  }
  if (session.isReturning) await (await import('./providers')).returnFromProvider();
  session.isReturning = false;
  changed();
  if (client.token && client.status === 'closed') await connect();
}

export const DEVICE = { platform: platformName(), client: 'eludris-web' };

export async function enter({ token }: SessionCreated): Promise<void> {
  localStorage.setItem(TOKEN_KEY, (client.token = token));
  session.notice = session.proof = session.isFresh = undefined;
  await connect();
}

export const logIn = async (
  identifier: string,
  password: string,
  code?: string | null,
): Promise<void> =>
  enter(await client.api.createSession({ body: { identifier, password, code, ...DEVICE } }));

/** Whether a log-in has failed for want of a second factor, or for a wrong one. */
export const isAboutCode = (error: unknown): boolean =>
  error instanceof EludrisError && error.response?.value_name === 'code';

/** Whether trying again later may well work. */
export const isPassing = (error: unknown): boolean =>
  error instanceof EludrisError && [0, 500, 502, 503, 504].includes(error.status);

/** Calls back whenever an outage may be over. Gives a function that ends that. */
export function onRecovery(listener: () => void): () => void {
  const stop = client.on('status', (status) => status === 'open' && listener());
  addEventListener('online', listener);
  return () => {
    stop();
    removeEventListener('online', listener);
  };
}
