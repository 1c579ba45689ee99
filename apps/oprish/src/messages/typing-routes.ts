import { inChannel, write } from '../access';

const typing = (method: 'POST' | 'DELETE', op: 'TYPING_START' | 'TYPING_STOP', summary: string) =>
  write({
    method,
    path: '/channels/:channelId/typing',
    summary,
    bucket: 'typing',
    per: 'channel',
    guard: inChannel('SendMessage'),
    response: { status: 204 },
    handler: ({ emit }, { userId: user_id, params: { channelId: channel_id } }) =>
      Promise.resolve(
        emit({ to: [channel_id], except: user_id }, { op, d: { channel_id, user_id } }),
      ),
  });

export const startTyping = typing(
  'POST',
  'TYPING_START',
  'Say that you are typing. Clients show it for 8 s, or until your message.',
);
export const stopTyping = typing('DELETE', 'TYPING_STOP', 'Say that you have stopped typing.');
