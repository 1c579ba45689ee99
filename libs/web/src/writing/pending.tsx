import type { JSX } from 'preact';
import { Markdown } from '../chat/markdown';
import { nameOf, type Place } from '../store/lookup';
import { state } from '../store/session';
import { Action } from '../ui/actions';
import { Avatar } from '../ui/pieces';
import { discard, retry, takeBack, type Pending } from './outbox';
import { UploadList } from './upload-list';
import { toWire } from './wire-text';

/** It takes the room that the message will take, so that nothing moves when it has been sent. */
export function PendingView({
  message,
  place,
  continues,
}: {
  message: Pending;
  place: Place;
  continues: boolean;
}): JSX.Element {
  const { text, uploads, replyTo, failure } = message;
  const { user } = state();
  return (
    <li class={continues ? 'pending' : 'pending first'} aria-busy={!failure}>
      {!continues && (
        <>
          <Avatar user={user} />
          <div class="byline">
            <bdi>{nameOf(user, place.sphere)}</bdi>
            {!failure && <small class="muted">Sending…</small>}
          </div>
        </>
      )}
      {replyTo && (
        <p class="quote muted">
          <bdi>{replyTo.name}</bdi>
        </p>
      )}
      <Markdown text={toWire(text, place)} place={place} />
      <UploadList uploads={uploads} />
      {failure && (
        <div class="row">
          <p class="problem" role="alert">
            Not sent. {failure.words} {failure.isPassing && 'It goes out once that is over.'}
          </p>
          <Action onClick={() => retry(message)}>Retry</Action>
          <Action onClick={() => takeBack(message)}>Edit</Action>
          <Action onClick={() => discard(message)}>Discard</Action>
        </div>
      )}
    </li>
  );
}
