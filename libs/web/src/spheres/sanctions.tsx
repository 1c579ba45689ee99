import type { Id, Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { changed } from '../store/changes';
import { client } from '../store/session';
import { useLoaded } from '../ui/actions';
import { Field, Form } from '../ui/forms';
import { formatMoment } from '../ui/formats';

interface Target {
  sphere: Id;
  user: Id;
}

export const SPANS: [number, string][] = [
  [3600, 'hour'],
  [86_400, 'day'],
  [604_800, 'week'],
];

export const TimeoutForm = ({
  target,
  onDone,
}: {
  target: Target;
  onDone: () => void;
}): JSX.Element => (
  <Form
    submit="Start timeout"
    onSubmit={(form) =>
      client.api
        .timeOutMember({
          ...target,
          body: { seconds: Number(form.text('seconds')), reason: form.orNull('reason') },
        })
        .then(onDone)
    }
  >
    <p>They and their bots can then only read.</p>
    <Field
      label="For"
      name="seconds"
      choices={[
        [600, 'Ten minutes'],
        ...SPANS.map(([seconds, span]): [number, string] => [seconds, `One ${span}`]),
      ]}
    />
    <Field label="Reason" name="reason" hint="They will see this" optional />
  </Form>
);

/** A timer cannot be set further ahead than 24 days. */
const MAX_TIMER_MS = 86_400_000;

/** Stands in for the composer. */
export function TimeoutNotice({ sphere, until }: { sphere: Sphere; until: number }): JSX.Element {
  const { value } = useLoaded(
    () => client.api.getTimeout({ sphere: sphere.id, user: '@me' }),
    until,
  );
  // No event says that a timeout has run out.
  useEffect(() => {
    const timer = setTimeout(changed, Math.min(until - Date.now() + 1, MAX_TIMER_MS));
    return () => clearTimeout(timer);
  });
  return (
    <p class="composer muted">
      You are in timeout until {formatMoment(until)}.{' '}
      {value?.reason && <bdi>Reason: {value.reason}</bdi>}
    </p>
  );
}
