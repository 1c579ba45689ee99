import { invalid, lengthOf, v03 } from '@eludris/todel';
import { route } from '../context';
import { digest, IDEMPOTENCY_HEADER, idempotencyKeyOf } from '../messages/idempotency';

export const createLobbyMessage = route({
  method: 'POST',
  path: '/messages',
  summary: 'Say something in the lobby. Everyone connected hears it, and it is not stored.',
  bucket: 'message_create',
  headers: IDEMPOTENCY_HEADER,
  body: v03.Message,
  response: { status: 200, schema: v03.Message },
  async handler({ config, bus }, { body: { author, content }, raw }) {
    if (lengthOf(content) > config.messageLimit) {
      throw invalid('content', `content must be 1 to ${config.messageLimit} characters long`);
    }
    const message = { author, content };
    const key = idempotencyKeyOf({ raw });
    await bus.publishToLobby({ op: 'MESSAGE_CREATE', d: message }, key && digest(key, message));
    return message;
  },
});
