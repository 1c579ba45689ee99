import { createECDH } from 'node:crypto';
import type { Queries } from '@eludris/db';

/** The instance's VAPID keys, in base64url. */
export async function pushKeysOf(db: Queries): Promise<{ publicKey: string; privateKey: string }> {
  const { push_key } = await db.selectFrom('instance').select('push_key').executeTakeFirstOrThrow();
  const curve = createECDH('prime256v1');
  curve.setPrivateKey(push_key, 'base64url');
  return { publicKey: curve.getPublicKey('base64url'), privateKey: push_key };
}
