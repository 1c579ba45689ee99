/** All that is said to an OpenID Connect provider. This file is loaded at the first use. */
import type { Provider } from '@eludris/config';
import { ApiError, errorMessage, invalid } from '@eludris/todel';
import { LRUCache } from 'lru-cache';
import * as oidc from 'openid-client';
import { refusedByProvider } from '../access';

const TIMEOUT_SECONDS = 10;
/** Short, so that nobody is sent to a provider that has been down for long. */
const DISCOVERY_TTL_MS = 15_000;
const CLOCK_SKEW_SECONDS = 60;

/** What ties a provider's answer to the browser that asked for it. */
export interface Checks {
  state: string;
  nonce: string;
  verifier: string;
  /** For a fresh sign-in: when it was asked for, in Unix seconds. */
  freshSince?: number;
}

export interface Claims {
  issuer: string;
  subject: string;
  isFresh: boolean;
  /** Only one that the provider vouches for. */
  email: string | undefined;
  /** Whatever might make a username, the best first. */
  names: unknown[];
}

/** The libraries wrap the telling part of an error in causes. */
function causeOf(error: unknown): string {
  if (error instanceof oidc.ResponseBodyError) return `it answered ${error.error}`;
  if (error instanceof oidc.WWWAuthenticateChallengeError) return 'it answered invalid_client';
  const { cause } = error as {
    cause?: { status?: number; body?: { issuer?: string }; message?: string };
  };
  if (cause?.status) return `it answered with status ${cause.status}`;
  if (cause?.body?.issuer) return `it calls itself ${cause.body.issuer}, which must be the issuer`;
  return errorMessage(cause?.message === undefined ? error : cause);
}

const failureOf = ({ name }: Provider, cause: unknown): ApiError =>
  new ApiError(
    502,
    {
      type: 'SERVER',
      info: `Signing in with ${name} does not work at the moment: ${causeOf(cause)}`,
    },
    { cause },
  );

function authenticationOf({ clientSecret, clientAuth }: Provider): oidc.ClientAuth {
  if (clientSecret === undefined) return oidc.None();
  return (clientAuth === 'basic' ? oidc.ClientSecretBasic : oidc.ClientSecretPost)(clientSecret);
}

const discovered = new LRUCache<Provider, oidc.Configuration>({
  max: 20,
  ttl: DISCOVERY_TTL_MS,
  fetchMethod(provider) {
    const issuer = new URL(provider.issuer);
    return oidc
      .discovery(issuer, provider.clientId, undefined, authenticationOf(provider), {
        timeout: TIMEOUT_SECONDS,
        // eslint-disable-next-line @typescript-eslint/no-deprecated -- It is marked only to stand out. The operator has chosen this URL.
        execute: issuer.protocol === 'http:' ? [oidc.allowInsecureRequests] : [],
      })
      .catch((error: unknown) => Promise.reject(failureOf(provider, error)));
  },
});

export async function beginAt(
  provider: Provider,
  redirect_uri: string,
  isFresh: boolean,
): Promise<{ url: string; checks: Checks }> {
  const checks = {
    state: oidc.randomState(),
    nonce: oidc.randomNonce(),
    verifier: oidc.randomPKCECodeVerifier(),
    freshSince: isFresh ? Math.floor(Date.now() / 1000) : undefined,
  };
  const url = oidc.buildAuthorizationUrl(await discovered.forceFetch(provider), {
    redirect_uri,
    scope: provider.scopes,
    state: checks.state,
    nonce: checks.nonce,
    code_challenge: await oidc.calculatePKCECodeChallenge(checks.verifier),
    code_challenge_method: 'S256',
    ...(isFresh && { max_age: '0' }),
  });
  return { url: url.href, checks };
}

const isSpentCode = (error: unknown): boolean =>
  error instanceof oidc.ResponseBodyError && error.error === 'invalid_grant';

/** `answer` is the URL to which the provider has sent the browser back. */
export async function claimsFrom(provider: Provider, answer: URL, checks: Checks): Promise<Claims> {
  if (answer.searchParams.get('state') !== checks.state)
    throw invalid('state', 'This answer is not for the sign-in that was started here. Start again');
  const configuration = await discovered.forceFetch(provider);
  const tokens = await oidc
    .authorizationCodeGrant(configuration, answer, {
      expectedState: checks.state,
      expectedNonce: checks.nonce,
      pkceCodeVerifier: checks.verifier,
    })
    .catch((error: unknown) => {
      if (error instanceof oidc.AuthorizationResponseError)
        throw refusedByProvider(provider, error.error_description ?? error.error);
      if (isSpentCode(error))
        throw invalid('query', 'This sign-in has been used or has expired. Start again');
      throw failureOf(provider, error);
    });
  const claims = tokens.claims();
  if (!claims || claims.sub.length > 255 || claims.iss.length > 255)
    throw failureOf(provider, new Error('it names no usable subject'));

  // Some providers keep the profile out of the token. It only saves typing, so it may fail.
  const profile: Record<string, unknown> =
    claims.email === undefined
      ? await oidc.fetchUserInfo(configuration, tokens.access_token, claims.sub).catch(() => claims)
      : claims;
  const { email, email_verified, preferred_username, nickname, name } = profile;
  return {
    issuer: claims.iss,
    subject: claims.sub,
    // A provider that names no time has still been told to ask.
    isFresh:
      checks.freshSince !== undefined &&
      (claims.auth_time ?? Infinity) >= checks.freshSince - CLOCK_SKEW_SECONDS,
    email: typeof email === 'string' && String(email_verified) === 'true' ? email : undefined,
    names: [preferred_username, nickname, email, name],
  };
}

/** Throws what is wrong. A made-up code shows whether the client is known, as that is checked first. */
export async function checkProvider(provider: Provider, redirect_uri: string): Promise<void> {
  const configuration = await discovered.forceFetch(provider);
  const parameters = { code: 'doctor', redirect_uri, code_verifier: oidc.randomPKCECodeVerifier() };
  await oidc
    .genericGrantRequest(configuration, 'authorization_code', parameters)
    .catch((error: unknown) => {
      if (!isSpentCode(error)) throw failureOf(provider, error);
    });
}
