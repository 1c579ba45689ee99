import { readPeerAddress, type Config } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import { Caution, Diagnosis, type Check } from './check';

/** Looks us up as a peer would, but from here, and so with no limit on addresses. */
async function lookUpSelf({ urls, federation: { host } }: Config): Promise<string> {
  const [{ discover, fingerprintOf, WELL_KNOWN }, { isPublic, lastingRequests }] =
    await Promise.all([import('@eludris/federation'), import('@eludris/outbound')]);
  const request = await lastingRequests({ enabled: true, allow: ['0.0.0.0/0', '::/0'] });
  const url = readPeerAddress(urls.oprish)?.url ?? '';
  const identity = await discover(request, { host, url }).catch((error: unknown) => {
    throw new Error(
      `${errorMessage(error)}: ${errorMessage((error as Error).cause ?? 'no connection')}`,
    );
  });
  if (identity.url !== url)
    throw new Diagnosis(
      `The root of ${host} sends peers to ${identity.url}`,
      'One host name can have one instance. Give this one another name or port.',
    );
  for (const each of [url, identity.effis_url]) {
    if (!each.startsWith('https:') || !(await isPublic(new URL(each).hostname)))
      throw new Caution(
        `${each} is ${each.startsWith('https:') ? 'at a private address' : 'plain HTTP'}, so it is reached only by peers that have its address in outbound.allow`,
        'For the internet, advertise https URLs at a public address in Eludris.toml.',
      );
  }
  const isFoundByName = await discover(request, { host, url: new URL(url).origin }).then(
    () => true,
    () => false,
  );
  if (!isFoundByName)
    throw new Caution(
      `Invite links lead here, but name@${host} does not`,
      `Have the proxy pass ${new URL(url).origin}${WELL_KNOWN} on to Oprish, at that path.`,
    );
  return `${host} answers as itself. Its key: ${fingerprintOf(identity.key)}`;
}

export const federationChecks = (config: Config): Check[] =>
  config.federation.mode === 'off'
    ? []
    : [
        {
          name: 'federation',
          run: () => lookUpSelf(config),
          fix: 'Start the instance with this Eludris.toml, and have the proxy pass /v0.4/external on unchanged, with its Signature headers.',
        },
      ];
