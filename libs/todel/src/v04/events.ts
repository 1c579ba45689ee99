import Type, { type Static } from 'typebox';
import { payload, signal } from '../gateway';
import { Category, CategoryEdit, ChannelEdit, Conversation, SphereChannel } from './channels';
import { Invite, ReadMarker, Relationship, UserSettings } from './community';
import { Embed } from './embeds';
import { ChainSummary, Verdict } from './encryption';
import { ExternalEvent, Handle, Visit } from './federation';
import { Interaction, InteractionAnswer } from './interactions';
import { Message, MessageEdit, ReactionEmoji } from './messages';
import { LevelChange } from './notifications';
import { Comment, Post, PostTag, Scores } from './posts';
import { Override, Role } from './roles';
import { IdSchema, Maybe, Timestamp } from './schema';
import { Emoji, Member, MemberEdit, Sphere, SphereEdit } from './spheres';
import { Status, User } from './users';
import { VoiceState } from './voice';

const inSphere = { sphere_id: IdSchema };
const onMember = { ...inSphere, user_id: IdSchema };
const onMessage = { channel_id: IdSchema, message_id: IdSchema };
const ReactionChange = Type.Object({ ...onMessage, user_id: IdSchema, emoji: ReactionEmoji });
const PinChange = Type.Object({ ...onMessage, user_id: IdSchema });
const SphereChanges = Type.Object({
  ...SphereEdit.properties,
  owner_id: Type.Optional(IdSchema),
  badges: Type.Optional(Type.Integer()),
  namespace: Maybe(Type.String()),
  encrypted: Sphere.properties.encrypted,
});

const MemberChanges = Type.Object({
  ...MemberEdit.properties,
  roles: Type.Optional(Type.Array(IdSchema)),
  timeout_until: Maybe(Timestamp),
});
const ChannelChanges = Type.Object({
  ...ChannelEdit.properties,
  overrides: Maybe(Type.Array(Override)),
  own_keys: SphereChannel.properties.own_keys,
});
const Placement = Type.Object({ channel_id: IdSchema, position: Type.Integer() });
const UserInChannel = Type.Object({ channel_id: IdSchema, user_id: IdSchema });

/** What happens on an instance, as its clients hear it. In each `data`, only the keys that changed. */
export const GatewayEvent = Type.Union([
  signal('LOGOUT'),
  payload('USER_UPDATE', User),
  payload('PRESENCE_UPDATE', Type.Object({ user_id: IdSchema, status: Status })),
  payload('USER_DELETE', Type.Object({ user_id: IdSchema, content_removed: Type.Boolean() })),
  payload('USER_SETTINGS_UPDATE', UserSettings),
  payload('RELATIONSHIP_UPDATE', Relationship),
  payload('SOCIAL_CREDIT_UPDATE', Type.Object({ social_credit: Type.Integer() })),
  payload(
    'FOLLOW_UPDATE',
    Type.Object({ user_id: IdSchema, followed_id: IdSchema, follows: Type.Boolean() }),
  ),
  payload('APPLICATION_UPDATE', Type.Object({ target_id: IdSchema })),
  payload('BOT_UPDATE', Type.Object({ bot_id: IdSchema })),
  payload('REPORT_CREATE', Type.Object({ report_id: IdSchema })),

  payload('SPHERE_JOIN', Sphere),
  payload('SPHERE_UPDATE', Type.Object({ ...inSphere, data: SphereChanges })),
  payload('SPHERE_LEAVE', Type.Object({ ...inSphere, deleted: Type.Optional(Type.Literal(true)) })),
  payload('SPHERE_MEMBER_JOIN', Member),
  payload('SPHERE_MEMBER_UPDATE', Type.Object({ ...onMember, data: MemberChanges })),
  payload('SPHERE_MEMBER_LEAVE', Type.Object(onMember)),
  payload('ROLE_CREATE', Type.Object({ ...inSphere, role: Role })),
  payload('ROLE_UPDATE', Type.Object({ ...inSphere, role: Role })),
  payload('ROLE_DELETE', Type.Object({ ...inSphere, role_id: IdSchema })),
  payload('BAN_CREATE', Type.Object(onMember)),
  payload('BAN_DELETE', Type.Object(onMember)),
  payload('INVITE_CREATE', Invite),
  payload('INVITE_DELETE', Type.Object({ code: Type.String() })),

  payload('CATEGORY_CREATE', Type.Object({ ...inSphere, category: Category })),
  payload(
    'CATEGORY_UPDATE',
    Type.Object({ ...inSphere, category_id: IdSchema, data: CategoryEdit }),
  ),
  payload('CATEGORY_DELETE', Type.Object({ ...inSphere, category_id: IdSchema })),
  payload('SPHERE_CHANNEL_CREATE', Type.Object({ ...inSphere, channel: SphereChannel })),
  payload(
    'SPHERE_CHANNEL_UPDATE',
    Type.Object({ ...inSphere, channel_id: IdSchema, data: ChannelChanges }),
  ),
  payload('SPHERE_CHANNEL_DELETE', Type.Object({ ...inSphere, channel_id: IdSchema })),
  payload(
    'SPHERE_CHANNEL_POSITIONS',
    Type.Object({ ...inSphere, positions: Type.Array(Placement) }),
  ),
  payload('WEBHOOKS_UPDATE', Type.Object({ channel_id: IdSchema })),

  payload('CHANNEL_CREATE', Conversation),
  payload('CHANNEL_UPDATE', Conversation),
  payload('CHANNEL_DELETE', Type.Object({ channel_id: IdSchema })),
  payload('GROUP_MEMBER_JOIN', Type.Object({ channel_id: IdSchema, user: User })),
  payload('GROUP_MEMBER_LEAVE', UserInChannel),
  payload('TYPING_START', UserInChannel),
  payload('TYPING_STOP', UserInChannel),
  payload('READ_MARKER_UPDATE', ReadMarker),
  payload('NOTIFICATION_LEVEL_UPDATE', LevelChange),

  payload('VOICE_STATE_UPDATE', VoiceState),
  payload(
    'VOICE_STATE_SYNC',
    Type.Object({ channel_id: IdSchema, voice_states: Type.Array(VoiceState) }),
  ),
  payload('CALL_RING', UserInChannel),
  payload('CALL_DECLINE', UserInChannel),

  payload('EXTERNAL', ExternalEvent),
  payload('VISIT_UPDATE', Visit),
  payload('HANDLE_BLOCK_UPDATE', Type.Object({ handle: Handle, blocked: Type.Boolean() })),

  payload('KEYS_UPDATE', Type.Object({ user_id: IdSchema })),
  payload('CHAIN_UPDATE', ChainSummary),

  payload('EMOJI_CREATE', Type.Object({ ...inSphere, emoji: Emoji })),
  payload(
    'EMOJI_UPDATE',
    Type.Object({ ...inSphere, emoji_id: IdSchema, data: Type.Object({ name: Type.String() }) }),
  ),
  payload('EMOJI_DELETE', Type.Object({ ...inSphere, emoji_id: IdSchema })),

  payload('POST_CREATE', Post),
  payload('POST_UPDATE', Post),
  payload('POST_DELETE', Type.Object({ ...inSphere, post_id: IdSchema })),
  payload('POST_TAGS_UPDATE', Type.Object({ ...inSphere, tags: Type.Array(PostTag) })),
  payload('COMMENT_CREATE', Comment),
  payload('COMMENT_UPDATE', Comment),
  payload(
    'COMMENT_DELETE',
    Type.Object({
      ...inSphere,
      post_id: IdSchema,
      comment_id: IdSchema,
      post_comment_count: Type.Optional(Type.Integer()),
    }),
  ),
  payload('SCORES_UPDATE', Scores),

  payload('COMMANDS_UPDATE', Type.Object({ bot_id: IdSchema })),
  payload('INTERACTION_CREATE', Interaction),
  payload('INTERACTION_ANSWER', InteractionAnswer),

  payload('MESSAGE_CREATE', Message),
  payload(
    'MESSAGE_UPDATE',
    Type.Object({
      ...onMessage,
      data: MessageEdit,
      edited_at: Timestamp,
      encryption: Type.Optional(Verdict),
    }),
  ),
  payload('MESSAGE_DELETE', Type.Object(onMessage)),
  payload('MESSAGE_PIN', PinChange),
  payload('MESSAGE_UNPIN', PinChange),
  payload('MESSAGE_EMBED_POPULATE', Type.Object({ ...onMessage, embeds: Type.Array(Embed) })),
  payload('MESSAGE_REACT', ReactionChange),
  payload('MESSAGE_REACTION_DELETE', ReactionChange),
  payload('MESSAGE_REACTION_CLEAR', Type.Object(onMessage)),
  payload(
    'MESSAGE_EMOJI_CLEAR',
    Type.Object({
      ...onMessage,
      emoji: Type.String({ description: "A Unicode emoji, or a custom one's ID." }),
    }),
  ),
]);
export type GatewayEvent = Static<typeof GatewayEvent>;
