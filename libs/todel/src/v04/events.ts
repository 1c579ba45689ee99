import Type, { type Static } from 'typebox';
import { payload, signal } from '../gateway';
import { Category, CategoryEdit, ChannelEdit, SphereChannel } from './channels';
import { Embed } from './embeds';
import { Message, MessageEdit, ReactionEmoji } from './messages';
import { IdSchema } from './schema';
import { Emoji, MemberEdit, Sphere, SphereEdit } from './spheres';
import { Status, User } from './users';

const inSphere = { sphere_id: IdSchema };
const onMember = { ...inSphere, user_id: IdSchema };
const onMessage = { channel_id: IdSchema, message_id: IdSchema };
const ReactionChange = Type.Object({ ...onMessage, user_id: IdSchema, emoji: ReactionEmoji });
const SphereChanges = Type.Object({ ...SphereEdit.properties, owner_id: Type.Optional(IdSchema) });

/** What happens on an instance, as its clients hear it. In each `data`, only the keys that changed. */
export const GatewayEvent = Type.Union([
  signal('LOGOUT'),
  payload('USER_UPDATE', User),
  payload('PRESENCE_UPDATE', Type.Object({ user_id: IdSchema, status: Status })),

  payload('SPHERE_JOIN', Sphere),
  payload('SPHERE_UPDATE', Type.Object({ ...inSphere, data: SphereChanges })),
  payload('SPHERE_LEAVE', Type.Object(inSphere)),
  payload('SPHERE_MEMBER_JOIN', Type.Object({ ...inSphere, user: User })),
  payload('SPHERE_MEMBER_UPDATE', Type.Object({ ...onMember, data: MemberEdit })),
  payload('SPHERE_MEMBER_LEAVE', Type.Object(onMember)),

  payload('CATEGORY_CREATE', Type.Object({ ...inSphere, category: Category })),
  payload(
    'CATEGORY_UPDATE',
    Type.Object({ ...inSphere, category_id: IdSchema, data: CategoryEdit }),
  ),
  payload('CATEGORY_DELETE', Type.Object({ ...inSphere, category_id: IdSchema })),
  payload('SPHERE_CHANNEL_CREATE', Type.Object({ ...inSphere, channel: SphereChannel })),
  payload(
    'SPHERE_CHANNEL_UPDATE',
    Type.Object({ ...inSphere, channel_id: IdSchema, data: ChannelEdit }),
  ),
  payload('SPHERE_CHANNEL_DELETE', Type.Object({ ...inSphere, channel_id: IdSchema })),

  payload('EMOJI_CREATE', Type.Object({ ...inSphere, emoji: Emoji })),
  payload(
    'EMOJI_UPDATE',
    Type.Object({ ...inSphere, emoji_id: IdSchema, data: Type.Object({ name: Type.String() }) }),
  ),
  payload('EMOJI_DELETE', Type.Object({ ...inSphere, emoji_id: IdSchema })),

  payload('MESSAGE_CREATE', Message),
  payload('MESSAGE_UPDATE', Type.Object({ ...onMessage, data: MessageEdit })),
  payload('MESSAGE_DELETE', Type.Object(onMessage)),
  payload('MESSAGE_EMBED_POPULATE', Type.Object({ ...onMessage, embeds: Type.Array(Embed) })),
  payload('MESSAGE_REACT', ReactionChange),
  payload('MESSAGE_REACTION_DELETE', ReactionChange),
  payload('MESSAGE_REACTION_CLEAR', Type.Object(onMessage)),
]);
export type GatewayEvent = Static<typeof GatewayEvent>;
