/** The instance that serves this page, and the user's session there. */
import {
  Client,
  EludrisError,
  userIdIn,
  type SessionCreated,
  type SignInProof,
  type InstanceInfo,
  type Sphere,
} from '@eludris/client';
import { changed } from './changes';
import { platformName } from './device';
import { keyStoreFor, LOCKED, savedKeysOf, SECRET } from './key-store';

export const instanceUrl = location.origin + location.pathname.replace(/\/app\/*$/, '');
const TOKEN_KEY = `eludris-token ${instanceUrl}`;
/** Holds the token of a session that the user is ending, for all tabs to see. */
const LEAVING_KEY = `eludris-leaving ${instanceUrl}`;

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

/** For a step by which the user ends this session. Only then do their keys leave the browser. */
export function leave(step: () => Promise<unknown>): Promise<unknown> {
  localStorage.setItem(LEAVING_KEY, home.token ?? '');
  const leaving = step().catch((error: unknown) => {
    localStorage.removeItem(LEAVING_KEY);
    throw error;
  });
  clearingOut.push(leaving);
  return leaving;
}

/** The token for whose session the keys are unlocked, and can be locked again. */
let unlockedFor: string | undefined;

/** Tells whether any were locked. A failure is made good at the next connection. */
async function unlockKeys(): Promise<boolean> {
  const [{ token }, saved] = [home, savedKeysOf(instanceUrl, home.token)];
  if (!token || unlockedFor === token) return false;
  const names = await saved.keys(SECRET);
  if (names.length === 0) return false;
  const { unlockSecrets } = await import('./key-lock');
  await unlockSecrets(saved, (await home.api.getOwnKeys()).storage_secret);
  unlockedFor = token;
  // Or the browser may delete them when it is short of space, as Safari does after a week away.
  void navigator.storage.persist().catch(() => undefined);
  return names.some((name) => name.startsWith(LOCKED));
}

async function lockKeys(token: string | undefined): Promise<void> {
  const saved = savedKeysOf(instanceUrl, token);
  if ((await saved.keys(SECRET)).length === 0) return;
  session.notice =
    'You have been logged out. This browser keeps your encryption key for your next log-in.';
  changed();
  await (await import('./key-lock')).lockSecrets(saved);
}

function endSession(): void {
  const [{ token }, latest] = [home, localStorage.getItem(TOKEN_KEY)];
  session.notice = 'You have been logged out.';
  if (localStorage.getItem(LEAVING_KEY) === token) {
    if (home.encryption.isInUse) clearingOut.push(home.encryption.forget());
  } else if (latest === token || userIdIn(latest ?? '') !== userIdIn(token))
    clearingOut.push(lockKeys(token).catch(console.warn));
  // Another tab may have logged in again while this one slept.
  if (latest === token) localStorage.removeItem(TOKEN_KEY);
  home.token = home.state = undefined;
}

function tendKeys(): void {
  if (home.encryption.isInUse)
    unlockKeys()
      .then((wereLocked) => (wereLocked ? home.encryption.status() : undefined))
      .catch(() => undefined);
}

let wasAway = false;

/** The instance may have been restarted with other settings. */
async function renewInfo(): Promise<void> {
  session.info = await home.api.getInstanceInfo().catch(() => session.info);
  changed();
}

home.on('payload', changed);
home.on('encryption', ({ opensMore }) => {
  if (opensMore) tendKeys();
  changed();
});
home.on('status', (status) => {
  if (status === 'closed') endSession();
  if (status === 'open') {
    localStorage.removeItem(LEAVING_KEY);
    tendKeys();
    if (wasAway) void renewInfo();
  }
  wasAway = status === 'reconnecting';
  changed();
});

/** When the session ends, the status says so. */
async function connect(): Promise<void> {
  await Promise.allSettled(clearingOut);
  // Before the client reads its store, which would show all as locked for a moment.
  const locked = savedKeysOf(instanceUrl, home.token).keys(LOCKED);
  await locked.then(({ length }) => length > 0 && unlockKeys()).catch(() => undefined);
  await home.connect().catch(() => undefined);
}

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
