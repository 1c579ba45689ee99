/** Signing in at a provider leaves this page, and comes back to it. */
import { plainWords } from '../ui/wording';
import { home, DEVICE, enter, isAboutCode, session } from './home';

const KEY = 'eludris-sign-in';

export type Purpose = 'log in' | 'link' | 'confirm';

interface Departure {
  attempt: string;
  purpose: Purpose;
  /** Where they were, which may be an invite. */
  hash: string;
}

export async function leaveForProvider(provider: string, purpose: Purpose): Promise<void> {
  const { url, attempt } = await home.api.startSignIn({
    body: { provider, fresh: purpose !== 'log in' },
  });
  // Only this tab can then finish it, so nobody can sign another's browser in.
  sessionStorage.setItem(
    KEY,
    JSON.stringify({ attempt, purpose, hash: location.hash } satisfies Departure),
  );
  location.assign(url);
}

async function finish(departure: Departure | null, query: string): Promise<void> {
  if (!departure) throw new Error('This sign-in was not started here. Start again.');
  const proven = await home.api.finishSignIn({ body: { attempt: departure.attempt, query } });
  const { proof } = proven;
  if (departure.purpose === 'link') return home.api.linkIdentity({ body: { proof } });
  if (departure.purpose === 'confirm') return home.api.confirmSession({ body: { proof } });

  const provider = session.info?.sign_in?.providers.find(({ id }) => id === proven.provider);
  if (!proven.has_account && provider?.creates_accounts) return void (session.proof = proven);
  await home.api
    .createProvenSession({ body: { proof, ...DEVICE } })
    .then(enter, (error: unknown) => {
      if (!isAboutCode(error)) throw error;
      session.proof = proven;
    });
}

export async function returnFromProvider(): Promise<void> {
  const { search, pathname } = location;
  const departure = JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Departure | null;
  sessionStorage.removeItem(KEY);
  history.replaceState(null, '', pathname + (departure?.hash ?? ''));
  await finish(departure, search).catch((error: unknown) => (session.notice = plainWords(error)));
}
