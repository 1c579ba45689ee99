import { IdSchema, Maybe, ReadMarker } from '@eludris/todel';
import Type from 'typebox';
import { clearedFor, writePrepared } from '../access';
import { route } from '../context';
import { catchUp, MAX_CAUGHT_UP } from './catching-up';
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

export const markAllRead = route({
  method: 'POST',
  path: '/ack',
  summary: `Mark all your channels as read, or those of one sphere: up to ${MAX_CAUGHT_UP} in a call.`,
  auth: 'required',
  bucket: 'mark_all_read',
  body: Type.Object({ sphere_id: Maybe(IdSchema) }),
  response: {
    status: 200,
    schema: Type.Object({ remaining: Type.Integer({ description: 'Call again unless it is 0.' }) }),
  },
  handler: (context, { caller, body }) => catchUp(context, caller, body.sphere_id ?? undefined),
});
