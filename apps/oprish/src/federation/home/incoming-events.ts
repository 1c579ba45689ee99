/** A host's events, which are logged for our users wrapped in its name, and never applied to anything of ours. */
import { presentVisit } from '@eludris/chat';
import { formatCursor, lastEvent, type Work } from '@eludris/db';
import {
  findPeer,
  fits,
  Refusal,
  requireAllowed,
  type EventBatch,
  type Peer,
} from '@eludris/federation';
import { ControlPayload, GatewayEvent, invalid, type Id } from '@eludris/todel';
import type { TObject } from 'typebox';
import type { Tools } from '../tools';

type HostEvent = EventBatch['events'][number];

/** Batches that move nothing take no turn if they come more often than this. */
const NOTE_EVERY_MS = 2000;

const opOf = ({ properties }: TObject): string => (properties.op as { const: string }).const;
const SCHEMAS = new Map<string, TObject>(
  GatewayEvent.anyOf.map((schema) => [opOf(schema), schema]),
);
/** Only a home may say these. */
const HOME_ONLY = new Set([
  ...ControlPayload.anyOf.map(opOf),
  'BULK',
  'LOGOUT',
  'EXTERNAL',
  'VISIT_UPDATE',
]);

const isPassing = ({ op }: HostEvent): boolean => op.startsWith('TYPING_');

/** Throws for the first that is wrong. An op of a newer release cannot be checked, and is left out. */
function checkedEvents({ after, upto, audiences, events }: EventBatch): HostEvent[] {
  if (upto < after) throw invalid('upto', 'upto must not be less than after');
  return events.filter((event, at) => {
    const { op, seq, to } = event;
    const fault = (what: string) => invalid(`events.${at}`, `Event ${at} ${what}`);
    if (seq < (events[at - 1]?.seq ?? after) || seq > upto || (seq === after && !isPassing(event)))
      throw fault('is out of order');
    if (to >= audiences.length) throw fault('has no audience');
    if (op === 'RESYNC') return true;
    if (HOME_ONLY.has(op)) throw fault("is not a host's to send");
    const schema = SCHEMAS.get(op);
    if (schema && !fits(schema, event, { passedOn: true })) throw fault(`is no valid ${op}`);
    return schema !== undefined;
  });
}

function requireFollows(
  { heard_to }: Pick<Peer, 'heard_to'>,
  { epoch, after, skips }: EventBatch,
): void {
  const cursor = heard_to ?? '';
  if (cursor !== (skips ?? formatCursor({ epoch, seq: after })))
    throw new Refusal('This batch does not follow the last one', { cursor });
}

const wrapped = (
  { host }: Pick<Peer, 'host'>,
  epoch: string,
  { op, d, seq }: Omit<HostEvent, 'to'>,
): GatewayEvent => ({
  op: 'EXTERNAL',
  d: { instance: host, payload: { op, d, s: formatCursor({ epoch, seq }) } },
});

async function record(
  { db, emit }: Work,
  { config }: Tools,
  peerId: Id,
  batch: EventBatch,
  events: HostEvent[],
  audiences: Id[][],
): Promise<void> {
  const { epoch, after, upto } = batch;
  const peer = await findPeer(db, 'id', peerId);
  if (!peer) throw new Refusal('This key is not known here', { refusal: 'stranger' });
  requireAllowed(config.federation, peer);
  requireFollows(peer, batch);
  await db
    .updateTable('peers')
    .set({
      heard_to: formatCursor({ epoch, seq: upto }),
      heard_at: Date.now(),
      away: 0,
      comparisons: (peer.comparisons + Number(!!batch.compare)) % 2 ** 30,
    })
    .where('id', '=', peerId)
    .execute();
  if (peer.away)
    emit({ to: [peerId] }, { op: 'VISIT_UPDATE', d: presentVisit({ ...peer, away: 0 }) });
  if (batch.resync) emit({ to: [peerId] }, wrapped(peer, epoch, { op: 'RESYNC', seq: after }));

  const firstWith = new Map<number, number>();
  events.forEach((event, at) => {
    const first = firstWith.get(event.to);
    if (first === undefined) firstWith.set(event.to, at);
    emit(
      first === undefined ? { to: audiences[event.to] ?? [] } : { to: [], toAs: at - first },
      wrapped(peer, epoch, event),
    );
  });
}

/** The events are logged, and the cursor is moved, in one transaction. */
export async function takeEvents(tools: Tools, peer: Peer, batch: EventBatch): Promise<void> {
  const { database, bus, door, recipients } = tools;
  requireFollows(peer, batch);
  const checked = checkedEvents(batch);
  await door.charge(peer, 'events', 'events', { requests: batch.events.length });
  const visiting = await recipients.among(peer.id, batch.audiences.flat());
  const audiences = batch.audiences.map((ids) =>
    [...new Set(ids)].filter((id) => visiting.has(id)),
  );
  const heard = checked.filter(({ to }) => audiences[to]?.length);

  const isNews =
    batch.upto > batch.after ||
    batch.skips !== undefined ||
    batch.compare ||
    batch.resync ||
    peer.away;
  if (isNews || Date.now() - (peer.heard_at ?? 0) > NOTE_EVERY_MS) {
    const logged = heard.filter((event) => !isPassing(event));
    await database.transact((work) => record(work, tools, peer.id, batch, logged, audiences));
  }
  const passing = heard.filter(isPassing);
  const after = passing.length > 0 ? await lastEvent(database.db) : 0;
  for (const event of passing)
    bus
      .publishPassing({
        to: audiences[event.to] ?? [],
        after,
        payload: wrapped(peer, batch.epoch, event),
      })
      .catch(() => undefined);
}
