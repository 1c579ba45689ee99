/** The instance that serves this page, and the user's session there. */
import {
  Client,
  EludrisError,
  type SessionCreated,
  type SignInProof,
  type InstanceInfo,
  type Sphere,
} from '@eludris/client';
import { changed } from './changes';
import { platformName } from './device';
import { keyStoreFor } from './key-store';

export const instanceUrl = location.origin + location.pathname.replace(/\/app\/*$/, '');
const TOKEN_KEY = `eludris-token ${instanceUrl}`;

/** A longer rate limit or outage is better shown than waited out. */
export const home: Client = new Client(instanceUrl, {
  token: localStorage.getItem(TOKEN_KEY) ?? undefined,
  maxWaitMs: 6000,
  maxAttempts: 4,
  lazyMembers: true,
  presence: 'subscribed',
  get keyStore() {
    return keyStoreFor(instanceUrl, home.token);
  },
});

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

/** What a log-out removes from this browser. A reload must wait for it. */
export const clearingOut: Promise<unknown>[] = [];

home.on('payload', changed);
home.on('encryption', changed);
home.on('status', (status) => {
  if (status === 'closed') {
    if (home.encryption.isInUse) clearingOut.push(home.encryption.forget());
    localStorage.removeItem(TOKEN_KEY);
    home.token = home.state = undefined;
    session.notice = 'You have been logged out.';
  }
  changed();
});

/** When the session ends, the status says so. */
const connect = () => home.connect().catch(() => undefined);

export async function startSession(): Promise<void> {
  while (!session.info) {
    const [info, welcome] = await Promise.all([
      home.info().catch(() => undefined),
      home.token ? undefined : home.api.getWelcome().catch(() => undefined),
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
  if (home.token && home.status === 'closed') await connect();
}

export const DEVICE = { platform: platformName(), client: 'eludris-web' };

export async function enter({ token }: SessionCreated): Promise<void> {
  localStorage.setItem(TOKEN_KEY, (home.token = token));
  session.notice = session.proof = session.isFresh = undefined;
  await connect();
}

export const logIn = async (
  identifier: string,
  password: string,
  code?: string | null,
): Promise<void> =>
  enter(await home.api.createSession({ body: { identifier, password, code, ...DEVICE } }));

/** Whether a log-in has failed for want of a second factor, or for a wrong one. */
export const isAboutCode = (error: unknown): boolean =>
  error instanceof EludrisError && error.response?.value_name === 'code';
