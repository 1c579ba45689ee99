import Type, { type Static } from 'typebox';
import { IdSchema, Nullable } from './schema';

export const NotificationLevel = Type.Enum(['ALL', 'MENTIONS', 'NOTHING']);
export type NotificationLevel = Static<typeof NotificationLevel>;

export const LevelChange = Type.Object(
  {
    target_id: Type.Integer({ description: 'A sphere or a channel.' }),
    level: Nullable(NotificationLevel),
  },
  { title: 'LevelChange' },
);
export type LevelChange = Static<typeof LevelChange>;

export const ChosenLevel = Type.Object(
  { ...LevelChange.properties, level: NotificationLevel },
  { title: 'ChosenLevel' },
);
export type ChosenLevel = Static<typeof ChosenLevel>;

export const WebPushSubscription = Type.Object(
  {
    endpoint: Type.String({ maxLength: 2048, examples: ['https://push.example.org/send/d3ad'] }),
    keys: Type.Object({
      p256dh: Type.String({
        maxLength: 100,
        examples: [
          'BGsX0fLhLEJH-Lzm5WOkQPJ3A32BLeszoPShOUXYmMKWT-NC4v4af5uO5-tKfA-eFivOM1drMV7Oy7ZAaDe_UfU',
        ],
      }),
      auth: Type.String({ maxLength: 32, examples: ['AAECAwQFBgcICQoLDA0ODw'] }),
    }),
  },
  { title: 'WebPushSubscription', description: "As a browser's `toJSON` gives it." },
);
export type WebPushSubscription = Static<typeof WebPushSubscription>;

/** What a push holds, and what a notification shows. */
export const Notice = Type.Object({
  format: Type.Literal(1),
  type: Type.Enum(['MESSAGE', 'FRIEND_REQUEST', 'POST', 'COMMENT', 'CALL']),
  title: Type.String(),
  body: Type.String(),
  /** A notice takes the place of an earlier one with the same tag. */
  tag: Type.String(),
  user_id: IdSchema,
  channel_id: Type.Optional(IdSchema),
  message_id: Type.Optional(IdSchema),
  /** For a post or a comment, whose own ID is `message_id`, and whose sphere is `channel_id`. */
  post_id: Type.Optional(IdSchema),
  /** The host that it is from, whose IDs these are. */
  instance: Type.Optional(Type.String()),
});
export type Notice = Static<typeof Notice>;
