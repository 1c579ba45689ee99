import { ApiError } from '@eludris/todel';
import pLimit from 'p-limit';

/** Hashing runs on Node's four I/O threads, and takes 19 MB for each. */
const inTurn = pLimit(2);
const MAX_WAITING = 200;

async function withArgon2<Result>(
  use: (argon2: typeof import('@node-rs/argon2')) => Promise<Result>,
): Promise<Result> {
  if (inTurn.pendingCount >= MAX_WAITING) {
    throw new ApiError(503, {
      type: 'SERVER',
      info: 'Too many people are logging in. Try again shortly',
    });
  }
  return inTurn(async () => use(await import('@node-rs/argon2')));
}

// Keyboards differ in whether é is one code point or two. The library's default is Argon2id.
export const hashPassword = (password: string): Promise<string> =>
  withArgon2(({ hash }) => hash(password.normalize(), { memoryCost: 19_456, timeCost: 2 }));

export const matchesHash = (password: string, hash: string): Promise<boolean> =>
  withArgon2(({ verify }) => verify(hash, password.normalize()));
