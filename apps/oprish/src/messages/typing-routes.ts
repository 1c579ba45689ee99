import { announceTyping, TYPING_NEEDS } from '@eludris/chat';
import { inChannel, read } from '../access';

const typing = (method: 'POST' | 'DELETE', op: 'TYPING_START' | 'TYPING_STOP', summary: string) =>
  read({
    method,
    path: '/channels/:channelId/typing',
    summary,
    bucket: 'typing',
    per: 'channel',
    guard: inChannel(TYPING_NEEDS),
    response: { status: 204 },
    handler: (tools, { userId, access }) => announceTyping(tools, access, userId, op),
  });

export const startTyping = typing(
  'POST',
  'TYPING_START',
  'Say that you are typing. Clients show it for 8 s, or until your message.',
);
export const stopTyping = typing('DELETE', 'TYPING_STOP', 'Say that you have stopped typing.');
