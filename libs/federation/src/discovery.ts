/** From an instance's name to its identity, as the holder of its key confirms it at that name. */
import { randomBytes } from 'node:crypto';
import { readPeerAddress, type Config, type PeerAddress } from '@eludris/config';
import type { LastingRequest } from '@eludris/outbound';
import { PREFIX } from '@eludris/todel';
import Type from 'typebox';
import { fits, parseBounded } from './checking';
import { digestOf, type OwnKey } from './keys';
import { PeerIdentity, PROTOCOL_VERSIONS } from './protocol';
import { contentDigest, verifyReply } from './signatures';
import { PeerFailure } from './wire';

export const WELL_KNOWN = '/.well-known/eludris';

const TIMEOUT_MS = 5000;
const MAX_BYTES = 4096;

const Pointer = Type.Object({ url: PeerIdentity.properties.url });

export const identityOf = ({ urls }: Config, id: number, { publicKey }: OwnKey): PeerIdentity => ({
  id,
  key: publicKey,
  url: readPeerAddress(urls.oprish)?.url ?? '',
  effis_url: new URL(urls.effis).href.replace(/\/+$/, ''),
  versions: PROTOCOL_VERSIONS,
});

/** Throws when nothing answers. Gives no `body` for anything but a little JSON. */
async function fetchSmall(request: LastingRequest, url: string) {
  const response = await request(url, { method: 'GET', signal: AbortSignal.timeout(TIMEOUT_MS) });
  let bytes = Buffer.alloc(0);
  try {
    for await (const chunk of response.body as AsyncIterable<Buffer>)
      if ((bytes = Buffer.concat([bytes, chunk])).length > MAX_BYTES) return { response, bytes };
    return { response, bytes, body: response.statusCode === 200 ? parseBounded(bytes) : undefined };
  } catch {
    return { response, bytes };
  }
}

/** A domain's root has the say on where its instance is. Only where it is silent does a given URL count. */
async function locate(
  request: LastingRequest,
  { host, url }: PeerAddress,
): Promise<string | undefined> {
  for (const origin of url ? [new URL(url).origin] : [`https://${host}`, `http://${host}`]) {
    const answer = await fetchSmall(request, origin + WELL_KNOWN).catch(() => undefined);
    if (!answer) continue;
    const named = fits(Pointer, answer.body) ? readPeerAddress(answer.body.url) : undefined;
    return named?.host === host ? named.url : (url ?? origin);
  }
  return undefined;
}

/** Its failures say nothing of what else may be at that address. */
export async function discover(
  request: LastingRequest,
  address: PeerAddress,
): Promise<PeerIdentity> {
  const { host } = address;
  const url = await locate(request, address);
  if (!url) throw new PeerFailure(`${host} cannot be reached`, true);
  const challenge = randomBytes(16).toString('base64url');
  try {
    const { response, bytes, body } = await fetchSmall(
      request,
      `${url}${PREFIX}/external/identity?challenge=${challenge}`,
    );
    if (!fits(PeerIdentity, body))
      throw new Error(`It answers ${response.statusCode}, and not with an identity`);
    await verifyReply(body.key, response, challenge);
    if (contentDigest(digestOf(bytes)) !== response.headers['content-digest'])
      throw new Error('Its answer has been altered');
    // Or anyone could pass on another instance's answers, and have it move to their domain.
    if (body.url !== url) throw new Error(`It says that it is at ${body.url}`);
    if (!URL.canParse(body.effis_url)) throw new Error('Its effis_url is no URL');
    if (!body.versions.some((each) => PROTOCOL_VERSIONS.includes(each)))
      throw new Error('It speaks no version that we do');
    return body;
  } catch (cause) {
    throw new PeerFailure(`No instance that federates answers at ${host}`, true, { cause });
  }
}
