import { randomBytes } from 'node:crypto';
import { instanceInfo } from '@eludris/config';
import { countRows } from '@eludris/db';
import { Name, notFound, Webhook } from '@eludris/todel';
import Type from 'typebox';
import {
  audienceIn,
  hashOfToken,
  managesChannel,
  read,
  requireUnencrypted,
  write,
} from '../access';
import { audit } from '../audit/audit';
import { requireRoom } from '../limits';

export const createWebhook = write({
  method: 'POST',
  path: '/channels/:channelId/webhooks',
  summary: 'Make a URL through which other tools can post to a channel.',
  bucket: 'manage_webhooks',
  guard: managesChannel('ManageWebhooks'),
  body: Type.Object({ name: Name }),
  response: { status: 200, schema: Webhook },
  async handler(
    work,
    { userId: creator_id, access, params: { channelId: channel_id }, body: { name } },
  ) {
    requireUnencrypted(access.sphere, 'A webhook');
    requireRoom('webhooks', await countRows(work.db, 'webhooks', { channel_id }));
    const [id, token] = [work.newId(), randomBytes(24).toString('base64url')];
    await work.db
      .insertInto('webhooks')
      .values({ id, channel_id, name, creator_id, token_hash: hashOfToken(token) })
      .execute();
    work.emit(audienceIn(access), { op: 'WEBHOOKS_UPDATE', d: { channel_id } });
    await audit(work, access, 'WEBHOOK_CREATE', { target_id: id, channel_id, note: name });
    return {
      id,
      channel_id,
      name,
      creator_id,
      token,
      url: `${instanceInfo(work.config).oprish_url}/webhooks/${id}/${token}`,
    };
  },
});

export const getWebhooks = read({
  method: 'GET',
  path: '/channels/:channelId/webhooks',
  summary: "List a channel's webhooks.",
  bucket: 'get_moderation',
  guard: managesChannel('ManageWebhooks'),
  response: { status: 200, schema: Type.Array(Webhook) },
  async handler({ db }, { params }) {
    const rows = await db
      .selectFrom('webhooks')
      .select(['id', 'channel_id', 'name', 'creator_id'])
      .where('channel_id', '=', params.channelId)
      .orderBy('id')
      .execute();
    return rows.map((row) => ({ ...row, creator_id: row.creator_id ?? undefined }));
  },
});

export const deleteWebhook = write({
  method: 'DELETE',
  path: '/channels/:channelId/webhooks/:webhookId',
  summary: 'Delete a webhook.',
  bucket: 'manage_webhooks',
  guard: managesChannel('ManageWebhooks'),
  response: { status: 204 },
  async handler(work, { access, params: { channelId: channel_id, webhookId: id } }) {
    const { numDeletedRows } = await work.db
      .deleteFrom('webhooks')
      .where((eb) => eb.and({ id, channel_id }))
      .executeTakeFirstOrThrow();
    if (numDeletedRows === 0n) throw notFound();
    work.emit(audienceIn(access), { op: 'WEBHOOKS_UPDATE', d: { channel_id } });
    await audit(work, access, 'WEBHOOK_DELETE', { target_id: id, channel_id });
  },
});
