import type { Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { sphereName } from '../store/lookup';
import { session } from '../store/home';
import { client, instanceInfo, state } from '../store/session';
import { Problem, useAction, useLoaded } from '../ui/actions';
import { counted } from '../ui/formats';
import { Page, SphereIcon } from '../ui/pieces';

export const DEAD_INVITE = { 404: 'This invite has expired, or never existed.' };

export const memberCount = ({ member_count }: Sphere): string => counted(member_count, 'member');

export const InviteHeading = ({ sphere }: { sphere: Sphere }): JSX.Element => (
  <header class="invited">
    <SphereIcon sphere={sphere} />
    <h1>
      Join <bdi>{sphereName(sphere)}</bdi>
    </h1>
    <p class="muted">
      {memberCount(sphere)} on {instanceInfo()?.instance_name}
    </p>
    {sphere.description && <p class="clamp">{sphere.description}</p>}
  </header>
);

/** For someone who is in the sphere already. A reader needs no secret, and a wrong one would stop them. */
async function enterRoster({ id }: Sphere, secret: string): Promise<void> {
  const { state } = await client.encryption.place(id);
  if (state !== 'ready') await client.encryption.join(id, secret);
}

export function InviteView({ code, secret }: { code: string; secret: string }): JSX.Element {
  // Signing up may have used the invite up, so the sphere that it showed is remembered.
  const seen = session.invite?.code === code ? session.invite.sphere : undefined;
  const { value: sphere = seen, error } = useLoaded(
    async () => seen ?? client.api.getInvite({ code }),
    code,
  );
  const { run, isBusy, error: refusal } = useAction();
  const join = () =>
    run(async () => {
      const { id } = await client.api.acceptInvite({ code, members: 'lazy' });
      if (secret) await client.encryption.join(id, secret);
    });
  const isIn = state().spheres.some(({ id }) => id === sphere?.id);
  useEffect(() => {
    if (isIn && sphere?.encrypted && secret) run(() => enterRoster(sphere, secret));
    if (isIn) location.replace(`#/s/${sphere?.id ?? ''}`);
    else if (seen) join();
    return () => (session.invite = undefined);
  }, [isIn]);
  return (
    <Page title="You are invited">
      {sphere && (
        <div class="card form">
          <InviteHeading sphere={sphere} />
          <button type="button" class="primary" aria-busy={isBusy} onClick={join}>
            Join
          </button>
        </div>
      )}
      <Problem error={error ?? refusal} wording={DEAD_INVITE} />
    </Page>
  );
}
