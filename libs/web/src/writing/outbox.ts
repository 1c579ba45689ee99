/**
 * Messages on their way. Each is kept in the browser until the server has it, and goes out under
 * its nonce, so that it is stored once however often it is tried, from however many tabs.
 */
import { EludrisError, type Id, type Message } from '@eludris/client';
import { changed } from '../store/changes';
import { keep, kept, keptNames } from '../store/kept';
import { findPlace } from '../store/lookup';
import { openMembers } from '../store/members';
import { client, isPassing, onRecovery } from '../store/session';
import { timelineOf } from '../store/timeline';
import { markRead, reading } from '../store/unreads';
import { plainWords } from '../ui/wording';
import { draftOf, MAX_ATTACHMENTS, type Kept, type Writing } from './drafts';
import { randomName, Upload } from './upload';
import { toWire } from './wire-text';

const MIN_RETRY_MS = 3000;
const MAX_RETRY_MS = 300_000;
/** The server knows a nonce for a day. After that, only the user can tell whether it arrived. */
const AUTOMATIC_FOR_MS = 20 * 3_600_000;

export interface Pending extends Writing {
  nonce: string;
  channelId: Id;
  at: number;
  /** Why it was not sent. A passing failure is tried again, and holds back those after it. */
  failure?: { words: string; isPassing: boolean };
}

let pending: Pending[] = [];
const sendingIn = new Set<Id>();
const timers = new Map<Id, ReturnType<typeof setTimeout>>();

export const pendingIn = (channelId: Id): Pending[] =>
  pending.filter((each) => each.channelId === channelId);

function save(message: Pending): void {
  for (const upload of message.uploads) upload.onChange = () => save(message);
  if (pending.includes(message)) keep(`pending ${message.nonce}`, message);
  changed();
}

function forget(message: Pending): void {
  pending = pending.filter((each) => each !== message);
  keep(`pending ${message.nonce}`, undefined);
  changed();
  void sendNext(message.channelId);
}

export function discard(message: Pending): void {
  for (const upload of message.uploads) upload.discard();
  forget(message);
}

/** Puts it back into the composer, ahead of whatever is there. */
export function takeBack(message: Pending): void {
  const draft = draftOf(message.channelId);
  draft.update({
    text: [message.text, draft.text].filter(Boolean).join('\n'),
    uploads: [...message.uploads, ...draft.uploads],
    replyTo: message.replyTo ?? draft.replyTo,
  });
  forget(message);
}

export function retry(message: Pending): void {
  message.failure = undefined;
  save(message);
  void sendNext(message.channelId);
}

/** More files than a message takes go in further ones. */
export function send(channelId: Id, { text, uploads, replyTo }: Writing): void {
  const rest = [...uploads];
  for (
    let first: Omit<Writing, 'uploads'> | undefined = { text, replyTo };
    first || rest.length > 0;
  ) {
    const at = Math.max(Date.now(), (pending.at(-1)?.at ?? 0) + 1);
    const some = rest.splice(0, MAX_ATTACHMENTS);
    const message = { text: '', ...first, uploads: some, nonce: randomName(), channelId, at };
    pending.push(message);
    save(message);
    first = undefined;
  }
  void sendNext(channelId);
}

/** The server has had this nonce: from another tab, or for a message that has been deleted since. */
const hasArrivedBefore = (error: unknown): boolean =>
  error instanceof EludrisError &&
  (error.response?.value_name === 'Idempotency-Key' || error.response?.type === 'NOT_FOUND');

/** Gives nothing if it has arrived before. */
async function post({
  channelId,
  text,
  uploads,
  replyTo,
  nonce,
}: Pending): Promise<Message | undefined> {
  const attachments = await Promise.all(uploads.map((upload) => upload.attachment()));
  const place = findPlace(channelId);
  // Names can be turned into mentions only once the members are known.
  if (place?.sphere && text.includes('@')) await openMembers(place.sphere);
  const content = place ? toWire(text, place) : text;
  return client
    .send(channelId, { content, attachments, reference: replyTo?.id, nonce })
    .catch((error: unknown) => {
      if (!hasArrivedBefore(error)) throw error;
      return undefined;
    });
}

async function sendNext(channelId: Id): Promise<void> {
  const message = pendingIn(channelId).find(({ failure }) => !failure || failure.isPassing);
  if (!message || sendingIn.has(channelId) || !client.state) return;
  sendingIn.add(channelId);
  const outcome = await post(message).then(
    (sent) => ({ sent }),
    (error: unknown) => ({ error }),
  );
  sendingIn.delete(channelId);

  if (!pending.includes(message)) return sendNext(channelId);
  if ('sent' in outcome) {
    if (outcome.sent) timelineOf(channelId).add(outcome.sent);
    return discard(message);
  }
  const words = plainWords(outcome.error, { 401: 'You can no longer write here.' });
  message.failure = { words, isPassing: isPassing(outcome.error) };
  save(message);
  if (!message.failure.isPassing) return sendNext(channelId);
  // The longer it has failed the rarer, as each try may upload its files again.
  const waitMs = Math.min(MAX_RETRY_MS, MIN_RETRY_MS + (Date.now() - message.at) / 2);
  clearTimeout(timers.get(channelId));
  timers.set(
    channelId,
    setTimeout(() => void sendNext(channelId), waitMs),
  );
}

function sendAll(): void {
  for (const { channelId } of pending) void sendNext(channelId);
}

function restore(): void {
  for (const name of keptNames('pending ')) {
    const earlier = kept(name) as Kept<Pending> | undefined;
    if (!earlier || pending.some(({ nonce }) => nonce === earlier.nonce)) continue;
    const message = { ...earlier, uploads: earlier.uploads.map((facts) => new Upload(facts)) };
    if (Date.now() - message.at > AUTOMATIC_FOR_MS)
      message.failure = { words: 'It is from a while ago.', isPassing: false };
    pending.push(message);
    save(message);
  }
  pending.sort((a, b) => a.at - b.at);
}

client.on('AUTHENTICATED', restore);
client.on('status', (status) => status === 'closed' && (pending = []));
client.on('MESSAGE_CREATE', ({ id, nonce, author, channel }) => {
  if (author.id !== client.state?.user.id || !nonce) return;
  const message = pending.find((each) => each.nonce === nonce);
  if (message) discard(message);
  // They have left the channel meanwhile, and their own message is no news to them.
  if (reading.channelId !== channel.id) markRead(channel.id, id);
});
onRecovery(sendAll);
// Another tab has sent it, or the user has taken it back there.
addEventListener('storage', ({ key, newValue }) => {
  const message = pending.find(({ nonce }) => key?.endsWith(`pending ${nonce}`));
  if (message && newValue === null) forget(message);
});
