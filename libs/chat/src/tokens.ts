import type { Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { SignJWT } from 'jose/jwt/sign';
import { jwtVerify } from 'jose/jwt/verify';
import { LRUCache } from 'lru-cache';
import { UnconfirmedAccounts } from './unconfirmed';

export interface Identity {
  userId: Id;
  sessionId: Id;
  /** It has yet to confirm its first address. */
  isUnconfirmed?: true;
}

/** Session tokens are JWTs that never expire. One is alive for as long as its session's row. */
export class Tokens {
  private readonly key: Uint8Array;
  /** Spares us the signature check. */
  private readonly verified = new LRUCache<string, Identity>({ max: 5000 });
  /** Brief, as until then a dead token can still use up its user's rate limit. */
  private readonly recentlyLive = new LRUCache<Id, true>({ max: 5000, ttl: 10_000 });
  private readonly unconfirmed: UnconfirmedAccounts;

  constructor(secret: string, { email }: { email: object | undefined }) {
    this.unconfirmed = new UnconfirmedAccounts(email !== undefined);
    this.key = Buffer.from(secret, 'hex');
  }

  sign({ userId, sessionId }: Identity): Promise<string> {
    return new SignJWT({ user_id: userId, session_id: sessionId })
      .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
      .sign(this.key);
  }

  /** Whom we signed a token for. Its session may have ended since. */
  async read(token: string): Promise<Identity | undefined> {
    const known = this.verified.get(token);
    if (known) return known;
    const result = await jwtVerify<{ user_id: Id; session_id: Id }>(token, this.key, {
      algorithms: ['HS256'],
    }).catch(() => undefined);
    const identity = result && {
      userId: result.payload.user_id,
      sessionId: result.payload.session_id,
    };
    this.verified.set(token, identity);
    return identity;
  }

  /** `trustsRecent` spares the look-up, for a caller that confirms the session by itself. */
  async authenticate(
    db: Queries,
    token: string,
    { trustsRecent = false } = {},
  ): Promise<Identity | undefined> {
    const identity = await this.read(token);
    if (!identity || (trustsRecent && this.recentlyLive.has(identity.sessionId))) return identity;
    if (!(await isLive(db, identity))) return void this.recentlyLive.delete(identity.sessionId);
    if (await this.unconfirmed.include(db, identity.userId))
      return { ...identity, isUnconfirmed: true };
    this.recentlyLive.set(identity.sessionId, true);
    return identity;
  }
}

export async function isLive(db: Queries, { userId, sessionId }: Identity): Promise<boolean> {
  const session = await db
    .selectFrom('sessions')
    .select('user_id')
    .where('id', '=', sessionId)
    .executeTakeFirst();
  return session?.user_id === userId;
}
