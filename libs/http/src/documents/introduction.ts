import type { ServiceName } from '@eludris/config';

const OPRISH = {
  root: "Oprish is the REST API of an Eludris instance. This is its root, which speaks Eludris 0.3.2: one anonymous lobby. `GET /` names the gateway, where the lobby's messages arrive, and Effis, which holds files. Accounts and spheres are under `/v0.4`, with a document of their own.",
  v04: 'Oprish is the REST API of an Eludris instance: accounts, spheres, channels and messages. `GET /` names the gateway, where events arrive, and Effis, which holds files. Make an account with `POST /users`, log in with `POST /sessions`, and send its token as `Authorization`.',
};

const EFFIS =
  'Effis holds the files of an Eludris instance. Upload one as a multipart form to `POST /{bucket}`, and fetch it from `GET /{bucket}/{id}`. A route without a bucket means `attachments`, which takes any file. The other buckets take images. A file never changes, and may be cached for good.';

const IDS = {
  root: 'IDs have 128 bits and are sent as decimal strings.',
  v04: 'IDs are numbers below 2^53, and grow with time.',
};

const IN_COMMON =
  'Each limited route reports its rate limit in `X-RateLimit-` headers. Later releases add routes and fields, and remove none, so ignore what you do not know.';

/** What the reader of an OpenAPI document should know first. */
export function introductionTo(service: ServiceName, prefix: string): string {
  const version = prefix ? 'v04' : 'root';
  return `${service === 'effis' ? EFFIS : OPRISH[version]}\n\n${IDS[version]} ${IN_COMMON}`;
}
