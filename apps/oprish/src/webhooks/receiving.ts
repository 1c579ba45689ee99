/** From a sender's request to a stored message. */
import type { StoredFile } from '@eludris/files';
import { ByteBudget, checkBody, parseJson, readText, type ApiRequest } from '@eludris/http';
import { ApiError, type AttachmentIn, type Message } from '@eludris/todel';
import type { Static, TSchema } from 'typebox';
import {
  holdsWebhookToken,
  transactGuarded,
  type PathValues,
  type WebhookClearance,
} from '../access';
import type { Context } from '../context';
import { prepareMessage } from '../messages/sending';
import { messageOf, type Post } from './compose';

export const MAX_BODY_BYTES = 1024 * 1024;

/** Asked before the body is read, so that a stranger cannot make us store or parse anything. */
export const admit = (
  { database: { db }, checks }: Context,
  { params }: ApiRequest,
): Promise<WebhookClearance> =>
  holdsWebhookToken.check(
    { db, attempt: 'again', memory: checks },
    undefined,
    params as PathValues,
  );

export function checked<Schema extends TSchema>(schema: Schema, body: unknown): Static<Schema> {
  const brokenRule = checkBody(schema, body);
  if (brokenRule) throw brokenRule;
  return body as Static<Schema>;
}

/** JSON, or a URL-encoded form, which GitHub sends by default and Slack's older clients always. */
export async function readPayload({ raw }: ApiRequest, maxBytes: number): Promise<unknown> {
  const text = await readText(raw.request, maxBytes);
  // By the text, as `curl -d` labels JSON as a form.
  if (!/^\w+=/.test(text)) return parseJson(text || '{}');
  return payloadIn(Object.fromEntries(new URLSearchParams(text)));
}

function payloadIn(fields: Record<string, string>): unknown {
  const json = fields.payload_json ?? fields.payload;
  return json === undefined ? fields : parseJson(json);
}

export async function post(
  context: Context,
  request: ApiRequest,
  wanted: Post,
  attachments: AttachmentIn[] = [],
): Promise<Message> {
  return (await transactGuarded(context, request, holdsWebhookToken, (tools, access) =>
    prepareMessage(tools, access, { ...messageOf(wanted, access.webhook.name), attachments }),
  )) as Message;
}

/** Posts a multipart form. Its files are transient uploads of the webhook's creator. */
export async function postForm(
  context: Context,
  request: ApiRequest,
  { webhook, personId: uploaderId }: WebhookClearance,
  translate: (payload: unknown) => Post,
): Promise<Message> {
  const { config, files } = context;
  const { attachmentFileSize: maxFileBytes, uploadStallMs: stallMs } = config;
  const limit = config.rateLimits.v04.effis.attachments;
  const budget = new ByteBudget(
    request.meter('upload-attachments', { subject: `${webhook.id}`, limit, quiet: true }),
  );
  const { readWebhookForm } = await import('./form');
  const allowance = await files.allowanceFor(uploaderId);
  const added: StoredFile[] = [];
  try {
    const wanted = await files.scratch.use(async (write) => {
      let total = 0;
      const rules = { maxFileBytes, overheadBytes: MAX_BODY_BYTES, stallMs };
      const form = await readWebhookForm(request.raw.request, rules, async (content) => {
        const received = await write(
          allowance.passing(budget.paying(content, maxFileBytes, total)),
        );
        total += received.size;
        return received;
      });
      const translated = translate(payloadIn(form.fields));
      for (const { name, content } of form.files.filter(({ content }) => content.size > 0))
        added.push(
          await files.add(content, {
            bucket: 'attachments',
            name,
            uploaderId,
            followsPlace: true,
            isTransient: true,
            spoiler: false,
          }),
        );
      return translated;
    });
    const attachments = added.map(({ id, access_key, name }) => ({
      file_id: id,
      key: access_key,
      spoiler: name.startsWith('SPOILER_'),
    }));
    return await post(context, request, wanted, attachments);
  } catch (error) {
    // After a 504 the message may be stored, and then needs its files.
    if (!(error instanceof ApiError && error.status === 504))
      await Promise.allSettled([budget.settle(0), ...added.map(({ id }) => files.remove(id))]);
    throw error;
  }
}
