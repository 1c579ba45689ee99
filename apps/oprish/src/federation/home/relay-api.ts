/** Each relayed route once more, under `/v0.4/external/<host>`. The host judges it, and we only count it. */
import { parseBounded, passBack, pathOf, presentRelayedError } from '@eludris/federation';
import { readText, sendJson, splitUrl, type Api, type ApiRequest, type Route } from '@eludris/http';
import { ApiError, invalid, notFound, PREFIX } from '@eludris/todel';
import Type from 'typebox';
import type { Context } from '../../context';
import { maxBodyBytesOf } from '../../fields';
import { idempotencyKeyOf } from '../../messages/idempotency';
import { READS_FORUM } from '../readers';
import type { Errand, Relay } from './relay';
import { noteCall } from './visits';

/** A stranger to the host may ask these of it, even where we ourselves show guests nothing. */
const FOR_GUESTS =
  /^(getInstanceInfo|getUser|getSphere|discoverSpheres|getMembers?|getInvite|getChannel|getEmoji)$/;

/** A client sends these unasked, and may still do so just after its user has left. */
const AUTOMATIC =
  /^(getSnapshot|(start|stop)Typing|mark(All|Posts)?Read|leaveVoice|(deliver|discard)Wraps?)$/;

/** Looking at something never gives a host the user's profile. Asking for their own lists there does. */
function forStranger({ method, name = '', path }: Route<Context>): Errand['otherwise'] {
  if (FOR_GUESTS.test(name) || READS_FORUM.test(name)) return 'as guest';
  const looksAtSomething = method === 'GET' && path.includes(':') && name !== 'joinSphere';
  return looksAtSomething || AUTOMATIC.test(name) ? 'refuse' : 'enrol';
}

function filledPath({ path }: Route<Context>, params: Record<string, string | number>): string {
  const segments = path
    .split('/')
    .filter(Boolean)
    .map((each) => (each.startsWith(':') ? (params[each.slice(1)] ?? '') : each));
  // A URL would resolve these, and lead to a route that is not relayed.
  if (segments.some((each) => /^\.{0,2}$|[/\\]/.test(`${each}`)))
    throw invalid('path', 'A part of the path must not be dots, or hold a slash');
  return pathOf(['this', ...segments]);
}

async function errandFor(
  { config }: Context,
  route: Route<Context>,
  request: ApiRequest,
): Promise<Errand> {
  const { method, name = '', bucket, per } = route;
  const params = request.params as Record<string, string | number>;
  const text = route.body ? await readText(request.raw.request, maxBodyBytesOf(config)) : '';
  const idempotencyKey = idempotencyKeyOf(request);
  if (idempotencyKey && !/^[ -~]+$/.test(idempotencyKey))
    throw invalid(
      'Idempotency-Key',
      'On its way to another instance, Idempotency-Key must be ASCII',
    );
  return {
    method,
    path: filledPath(route, params) + splitUrl(request.raw.request.url).search,
    json: text === '' ? undefined : parseBounded(Buffer.from(text)),
    idempotencyKey,
    otherwise: forStranger(route),
    limit:
      bucket === undefined
        ? undefined
        : { bucket, channelId: per === 'channel' ? Number(params.channelId) : undefined },
    namesKey: name === 'appendToChain',
    isRead: method === 'GET' && name !== 'joinSphere',
  };
}

const relayed = (relay: Relay, route: Route<Context>): Route<Context> => ({
  method: route.method,
  summary: route.summary,
  path: `/:host${route.path.replace(/\/$/, '')}`,
  auth: 'required',
  params: Type.Object({ host: Type.String(), ...route.params?.properties }),
  response: { status: route.response.status },
  async handler(context, request) {
    const { caller, params, meter, raw } = request as ApiRequest<
      { host: string },
      unknown,
      unknown,
      'required'
    >;
    const errand = await errandFor(context, route, request);
    await relay
      .run({ ...caller, meter }, params.host, errand, async ({ id, host }, reply) => {
        if (route.name === 'joinVoice' && reply.status === 200)
          await context.database.transact((work) => noteCall(work, caller, id));
        passBack(host, route.response, reply, raw);
      })
      .catch((error: unknown) => {
        // A host's outage is no fault of ours to log with each request.
        if (!(error instanceof ApiError) || error.status < 500 || error.cause) throw error;
        sendJson(raw.response, error.status, presentRelayedError(error));
      });
  },
});

export const relayApi = (relay: Relay, own: Api<Context>): Api<Context> => ({
  ...own,
  prefix: `${PREFIX}/external`,
  isMirror: true,
  routes: own.routes.filter(({ isRelayed }) => isRelayed).map((route) => relayed(relay, route)),
  presentError: presentRelayedError,
  unknownPath: () => notFound('No such route is relayed'),
});
