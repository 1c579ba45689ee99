import {
  Client,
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

export const session: { info?: InstanceInfo; notice?: string } = {};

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
  if (client.token) await connect();
}

export async function logIn(identifier: string, password: string): Promise<void> {
  localStorage.setItem(TOKEN_KEY, await client.logIn(identifier, password, 'eludris-web'));
  session.notice = undefined;
  await connect();
}
