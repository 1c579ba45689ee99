import Type, { type Static } from 'typebox';
import { Maybe, Nullable, Timestamp } from './schema';
import { SessionCreate, Username } from './users';

export const SignInOptions = Type.Object(
  {
    passwords: Type.Boolean(),
    providers: Type.Array(
      Type.Object({ id: Type.String(), name: Type.String(), creates_accounts: Type.Boolean() }),
    ),
  },
  { title: 'SignInOptions' },
);
export type SignInOptions = Static<typeof SignInOptions>;

export const SignInAttempt = Type.Object(
  {
    url: Type.String({ description: 'Where to send the browser.' }),
    attempt: Type.String({ description: 'Keep this secret until the browser is back.' }),
  },
  { title: 'SignInAttempt' },
);
export type SignInAttempt = Static<typeof SignInAttempt>;

export const Proof = Type.String({
  maxLength: 64,
  description: 'From `POST /oidc/finish`. It works once, for ten minutes.',
  examples: ['pV0cJ2m9sQ7wXy1LkR4tBn8dFh3uZa6E'],
});

export const SignInProof = Type.Object(
  {
    proof: Proof,
    provider: Type.String(),
    has_account: Type.Boolean(),
    username: Type.String({ description: 'A free one, to offer for a new account.' }),
  },
  { title: 'SignInProof' },
);
export type SignInProof = Static<typeof SignInProof>;

const { platform, client, code } = SessionCreate.properties;

export const ProvenSessionCreate = Type.Object(
  { proof: Proof, platform, client, code, username: Maybe(Username) },
  { title: 'ProvenSessionCreate' },
);
export type ProvenSessionCreate = Static<typeof ProvenSessionCreate>;

export const AccountSecurity = Type.Object(
  {
    has_password: Type.Boolean({ description: 'And the instance takes passwords.' }),
    providers: Type.Array(Type.String(), { description: 'The IDs of those that are linked.' }),
    two_factor: Type.Boolean(),
    recovery_codes_left: Type.Integer(),
    session_id: Type.Integer({ description: 'Of the session that asks.' }),
    confirmed_until: Nullable(Timestamp),
  },
  { title: 'AccountSecurity' },
);
export type AccountSecurity = Static<typeof AccountSecurity>;

export const TwoFactorSecret = Type.Object(
  {
    secret: Type.String({ description: 'In base32, to type in.' }),
    uri: Type.String({ description: 'An `otpauth:` URI, to show as a QR code.' }),
  },
  { title: 'TwoFactorSecret' },
);
export type TwoFactorSecret = Static<typeof TwoFactorSecret>;

export const RecoveryCodes = Type.Object(
  { recovery_codes: Type.Array(Type.String(), { description: 'They are shown only once.' }) },
  { title: 'RecoveryCodes' },
);
export type RecoveryCodes = Static<typeof RecoveryCodes>;
