import { generateKeyPairSync } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import type Provider from 'oidc-provider';
import { startWebsite } from './website';

const CLIENT = { client_id: 'eludris', client_secret: 'a secret-of_our+own/tests=' };

/** The provider's own page loads a font from elsewhere. This one takes any name, and no password. */
const PAGE =
  '<!doctype html><title>Provider</title><form method="post"><label>Who are you? <input name="login"></label><button>Sign in</button></form>';

export interface TestProvider {
  /** Its table in Eludris.toml. */
  settings: { issuer: string } & typeof CLIENT;
  /** More claims, by subject. */
  people: Record<string, object>;
  /** Goes through its pages without a browser, and gives the query that it sends one back with. */
  signIn(url: string, login: string, cookies?: Map<string, string>): Promise<string>;
}

async function interact(
  provider: Provider,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (request.method === 'GET')
    return void response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE);
  const accountId = new URLSearchParams(await text(request)).get('login');
  if (!accountId)
    return provider.interactionFinished(request, response, { error: 'access_denied' });
  const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
  grant.addOIDCScope('openid email profile');
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}

async function signIn(
  issuer: string,
  start: string,
  login: string,
  cookies = new Map<string, string>(),
): Promise<string> {
  let url = new URL(start);
  while (url.origin === issuer) {
    const response = await fetch(url, {
      redirect: 'manual',
      headers: { cookie: [...cookies].map((pair) => pair.join('=')).join('; ') },
      ...(url.pathname.startsWith('/interaction') && {
        method: 'POST',
        body: new URLSearchParams({ login }),
      }),
    });
    for (const cookie of response.headers.getSetCookie()) {
      const [, name = '', value = ''] = /^([^=]+)=([^;]*)/.exec(cookie) ?? [];
      cookies.set(name, value);
    }
    const location = response.headers.get('location');
    if (!location)
      throw new Error(`The provider answered ${response.status}: ${await response.text()}`);
    url = new URL(location, url);
  }
  return url.search;
}

/** A real OpenID Connect provider, which insists on PKCE and keeps the profile out of its ID tokens. */
export async function startProvider(redirectUri: string): Promise<TestProvider> {
  const { default: Provider } = await import('oidc-provider');
  let answer: RequestListener = () => undefined;
  const { url: issuer } = await startWebsite((request, response) => answer(request, response));
  const people: TestProvider['people'] = {};
  const provider = new Provider(issuer, {
    clients: [{ ...CLIENT, redirect_uris: [redirectUri] }],
    jwks: {
      keys: [
        generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' }),
      ],
    },
    cookies: { keys: ['test'] },
    pkce: { required: () => true },
    features: { devInteractions: { enabled: false } },
    claims: { email: ['email', 'email_verified'], profile: ['preferred_username'] },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: () => ({ sub, preferred_username: sub, ...people[sub] }),
    }),
  });
  const serve = provider.callback();
  answer = (request, response) =>
    void (request.url?.startsWith('/interaction')
      ? interact(provider, request, response)
      : serve(request, response));
  return { settings: { issuer, ...CLIENT }, people, signIn: (...args) => signIn(issuer, ...args) };
}
