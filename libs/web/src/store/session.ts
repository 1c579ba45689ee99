import {
  Client,
  EludrisError,
  type SessionCreated,
  type SignInProof,
  type FileData,
  type InstanceInfo,
  type Snapshot,
  type UploadOptions,
} from '@eludris/client';
import { changed } from './changes';

const instanceUrl = location.origin + location.pathname.replace(/\/app\/*$/, '');
const TOKEN_KEY = `eludris-token ${instanceUrl}`;

/** A longer rate limit is better shown than waited out. */
export const client = new Client(instanceUrl, {
  token: localStorage.getItem(TOKEN_KEY) ?? undefined,
  maxWaitMs: 6000,
  lazyMembers: true,
  presence: 'subscribed',
});

/** Nothing that is uploaded here is meant to outlive the message or the profile that it is for. */
export const upload = (file: File, options: UploadOptions): Promise<FileData> =>
  client.upload(file, { ...options, transient: true });

export const session: {
  info?: InstanceInfo;
  notice?: string;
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
client.on('status', (status) => {
  if (status === 'closed') {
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
    session.info = await client.info().catch(() => undefined);
    session.notice = session.info ? undefined : 'The server cannot be reached. Still trying…';
    changed();
    if (!session.info) await new Promise((resolve) => setTimeout(resolve, 3000));
  }
  document.title = session.info.instance_name;
  if (session.isReturning) await (await import('./providers')).returnFromProvider();
  session.isReturning = false;
  changed();
  if (client.token && client.status === 'closed') await connect();
}

export const DEVICE = { platform: 'browser', client: 'eludris-web' };

export async function enter({ token }: SessionCreated): Promise<void> {
  localStorage.setItem(TOKEN_KEY, (client.token = token));
  session.notice = session.proof = undefined;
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
