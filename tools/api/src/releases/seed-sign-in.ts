import { ok, startProvider, startPushService, TestUser, type Site } from '@eludris/testing';
import type { SessionCreated } from '@eludris/todel';

/** Gives the site a provider, before it starts. The result makes an account through it, with a push subscription. */
export async function prepareSignIn(site: Site): Promise<() => Promise<TestUser>> {
  const provider = await startProvider(`${site.front.url}/app`);
  const school = { ...provider.settings, create_accounts: true };
  site.configure({ sign_in: { providers: { school } } });
  return async () => {
    const { api } = site.instance;
    const { url, attempt } = await ok<{ url: string; attempt: string }>(
      api.post('/oidc/start', { provider: 'school' }),
    );
    const query = await provider.signIn(url, 'pupil');
    const { proof } = await ok<{ proof: string }>(api.post('/oidc/finish', { attempt, query }));
    const session = await ok<SessionCreated>(
      api.post('/oidc/session', { proof, platform: 'test', client: 'test' }),
    );
    const pupil = new TestUser(site.instance, 'pupil', session);
    await ok(pupil.put('/push/subscription', (await startPushService()).device().subscription));
    return pupil;
  };
}
