/** A sign-in under way is kept by its client, sealed, so that starting one stores nothing. */
import { createHmac } from 'node:crypto';
import { appUrl, type Provider, type Settings } from '@eludris/config';
import { invalid, type SignInAttempt } from '@eludris/todel';
import { SignJWT } from 'jose/jwt/sign';
import { jwtVerify } from 'jose/jwt/verify';
import type { Context } from '../context';
import type { Checks, Claims } from './provider';

const LIFETIME = '30m';

/** Not the key of session tokens, so that neither can pass for the other. */
const keyOf = ({ database }: Context): Buffer =>
  createHmac('sha256', database.tokenSecret).update('sign-in attempt').digest();

export function providerNamed({ providers }: Pick<Settings, 'providers'>, id: string): Provider {
  const provider = providers.find((each) => each.id === id);
  if (!provider) throw invalid('provider', 'This instance has no such provider');
  return provider;
}

export async function startAttempt(
  context: Context,
  providerId: string,
  isFresh: boolean,
): Promise<SignInAttempt> {
  const provider = providerNamed(context.config, providerId);
  const { url, checks } = await (
    await import('./provider')
  ).beginAt(provider, appUrl(context.config), isFresh);
  const attempt = await new SignJWT({ provider: provider.id, checks })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime(LIFETIME)
    .sign(keyOf(context));
  return { url, attempt };
}

export async function finishAttempt(
  context: Context,
  attempt: string,
  query: string,
): Promise<Claims & { provider: Provider }> {
  const { payload } = await jwtVerify<{ provider: string; checks: Checks }>(
    attempt,
    keyOf(context),
    { algorithms: ['HS256'] },
  ).catch(() => {
    throw invalid(
      'attempt',
      'This sign-in was not started here, or has taken too long. Start again',
    );
  });
  const provider = providerNamed(context.config, payload.provider);
  const answer = Object.assign(new URL(appUrl(context.config)), { search: query });
  return {
    provider,
    ...(await (await import('./provider')).claimsFrom(provider, answer, payload.checks)),
  };
}
