import Type, { type Static } from 'typebox';
import { IdSchema, Maybe, ShownName, Text } from './schema';

export const StatusType = Type.Enum(['ONLINE', 'OFFLINE', 'IDLE', 'BUSY']);
export type StatusType = Static<typeof StatusType>;

export const Status = Type.Object(
  { type: StatusType, text: Type.Optional(Type.String()) },
  { title: 'Status' },
);
export type Status = Static<typeof Status>;

export const DmPolicy = Type.Enum(['EVERYONE', 'FRIENDS'], {
  description: 'Who may write to the user, or add them to a group. Only they see this.',
});
export type DmPolicy = Static<typeof DmPolicy>;

export const User = Type.Object(
  {
    id: IdSchema,
    username: Type.String(),
    handle: Type.Optional(
      Type.String({
        description: 'For a visitor from another instance, `name@host`. Always show it.',
      }),
    ),
    display_name: Type.Optional(Type.String()),
    social_credit: Type.Integer(),
    status: Status,
    bio: Type.Optional(Type.String()),
    avatar: Type.Optional(IdSchema),
    banner: Type.Optional(IdSchema),
    badges: Type.Integer(),
    permissions: Type.Integer({ description: 'Bit 0 makes an admin of the instance.' }),
    bot: Type.Optional(Type.Literal(true)),
    owner_id: Type.Optional(IdSchema),
    email: Type.Optional(Type.String({ description: 'Only for the user themself.' })),
    verified: Type.Optional(Type.Boolean({ description: 'Only for the user themself.' })),
    confirm_by: Type.Optional(
      Type.Integer({
        description:
          'Only for a user who has never confirmed an address. While the instance sends mail, the account can do little else, and is erased at this Unix time in milliseconds.',
      }),
    ),
    dm_policy: Type.Optional(DmPolicy),
  },
  { title: 'User' },
);
export type User = Static<typeof User>;

export const Session = Type.Object(
  {
    id: IdSchema,
    user_id: IdSchema,
    platform: Type.String(),
    client: Type.String(),
    ip: Type.String(),
  },
  { title: 'Session' },
);
export type Session = Static<typeof Session>;

export const Username = Type.String({
  description: '2 to 32 of a-z, 0-9, _ and -, with at least one letter. Read in any letter case.',
  examples: ['ada'],
});
export const Email = Type.String({
  description: 'Read in any letter case.',
  examples: ['ada@example.org'],
});
export const NewPassword = Text(8, 1024, { reportAs: 'password', examples: ['correct horse'] });
export const Password = Type.String({ maxLength: 1024, examples: ['correct horse'] });

/** What the weightier changes to an account take besides a token. */
export const Confirmation = Type.Object(
  {
    password: Type.Optional(
      Type.String({
        ...Password,
        description: 'Not needed for ten minutes after `POST /sessions/confirm`.',
      }),
    ),
  },
  { title: 'Confirmation' },
);
export type Confirmation = Static<typeof Confirmation>;

export const SecondFactor = Type.String({
  maxLength: 64,
  description: 'Six digits from the authenticator app, or a recovery code. Each works once.',
  examples: ['123456'],
});

export const UserCreate = Type.Object(
  {
    username: Username,
    email: Email,
    password: NewPassword,
    invite: Maybe(
      Type.String({
        maxLength: 64,
        description:
          'When registration is by invite. The code that makes the first admin works here too.',
      }),
    ),
  },
  { title: 'UserCreate' },
);
export type UserCreate = Static<typeof UserCreate>;

export const AccountEdit = Type.Object(
  {
    ...Confirmation.properties,
    username: Maybe(Username),
    email: Maybe(Email),
    new_password: Maybe(NewPassword),
  },
  { title: 'AccountEdit' },
);
export type AccountEdit = Static<typeof AccountEdit>;

/** The same with the password required, which is the type that programs have been written against. */
export const UserEdit = Type.Object({ ...AccountEdit.properties, password: Password });
export type UserEdit = Static<typeof UserEdit>;

export const ProfileEdit = Type.Object(
  {
    display_name: Maybe(ShownName({ examples: ['Ada L.'] })),
    status: Maybe(Text(1, 150)),
    status_type: Maybe(StatusType),
    bio: Maybe(
      Type.String({ minLength: 1, description: "No longer than the instance's `bio_limit`." }),
    ),
    avatar: Maybe(IdSchema),
    banner: Maybe(IdSchema),
    dm_policy: Maybe(DmPolicy),
  },
  { title: 'ProfileEdit' },
);
export type ProfileEdit = Static<typeof ProfileEdit>;

export const SessionCreate = Type.Object(
  {
    identifier: Type.String({
      maxLength: 512,
      description: 'A username or an e-mail address.',
      examples: ['ada'],
    }),
    password: Password,
    platform: Type.String({ maxLength: 32, examples: ['linux'] }),
    client: Type.String({ maxLength: 32, examples: ['curl'] }),
    code: Maybe(SecondFactor),
  },
  { title: 'SessionCreate' },
);
export type SessionCreate = Static<typeof SessionCreate>;

export const SessionCreated = Type.Object(
  { token: Type.String(), session: Session },
  { title: 'SessionCreated' },
);
export type SessionCreated = Static<typeof SessionCreated>;
