import { ReadMarker } from '@eludris/todel';
import { clearedFor, writePrepared } from '../access';
import { prepareMarker } from './reading';

export const markRead = writePrepared({
  method: 'PUT',
  path: '/channels/:channelId/ack/:messageId',
  summary: 'Mark a channel as read up to a message. The marker never moves back.',
  bucket: 'mark_read',
  guard: clearedFor('ViewChannel'),
  response: { status: 200, schema: ReadMarker },
  handler: (_tools, { userId, params }) =>
    prepareMarker(userId, params.channelId, params.messageId),
});
