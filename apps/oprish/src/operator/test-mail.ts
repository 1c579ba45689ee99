import { SetupError, type Settings } from '@eludris/config';
import { readEmail } from '../accounts/credentials';
import { openRelay } from '../mail/relay';

/** Sends one mail the way that the instance does, and gives the relay's answer. */
export async function sendTestMail(
  { email, urls, instanceName }: Settings,
  to: string,
): Promise<string> {
  if (!email) throw new SetupError('Eludris.toml has no [email] section');
  const relay = await openRelay(email, urls.oprish);
  const { response } = (await relay.sendMail({
    to: { name: '', address: readEmail(to) },
    subject: `A test from ${instanceName}`,
    text: `${instanceName}, at ${urls.oprish}, can send mail.`,
  })) as { response: string };
  return response;
}
