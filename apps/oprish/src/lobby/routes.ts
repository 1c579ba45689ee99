import { invalid, lengthOf, v03 } from '@eludris/todel';
import { route } from '../context';

export const createLobbyMessage = route({
  method: 'POST',
  path: '/messages',
  summary: 'Say something in the lobby. Everyone connected hears it, and it is not stored.',
  bucket: 'message_create',
  body: v03.Message,
  response: { status: 200, schema: v03.Message },
  async handler({ config, bus }, { body: { author, content } }) {
    if (lengthOf(content) > config.messageLimit) {
      throw invalid('content', `content must be 1 to ${config.messageLimit} characters long`);
    }
    const message = { author, content };
    await bus.publish({ audience: 'lobby', payload: { op: 'MESSAGE_CREATE', d: message } });
    return message;
  },
});
