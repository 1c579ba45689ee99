import { lastEvent } from '@eludris/db';
import { audienceIn, inChannel, read } from '../access';

/** Nothing is stored, so these take no turn. */
const typing = (method: 'POST' | 'DELETE', op: 'TYPING_START' | 'TYPING_STOP', summary: string) =>
  read({
    method,
    path: '/channels/:channelId/typing',
    summary,
    bucket: 'typing',
    per: 'channel',
    guard: inChannel('SendMessage'),
    response: { status: 204 },
    async handler({ db, bus }, { userId: user_id, access, params: { channelId: channel_id } }) {
      const event = {
        ...audienceIn(access),
        except: user_id,
        payload: { op, d: { channel_id, user_id } },
      };
      // Not awaited, as the snapshot must not wait for the bus. It goes out ahead of the reply.
      bus.publishPassing({ ...event, after: await lastEvent(db) }).catch(() => undefined);
    },
  });

export const startTyping = typing(
  'POST',
  'TYPING_START',
  'Say that you are typing. Clients show it for 8 s, or until your message.',
);
export const stopTyping = typing('DELETE', 'TYPING_STOP', 'Say that you have stopped typing.');
