/** The invite links by which someone who is removed could read again. */
import { EludrisError, type Id, type Sphere } from '@eludris/client';
import { inviteTag } from '@eludris/encryption';
import type { ComponentChildren, JSX } from 'preact';
import { mayInSphere } from '../store/lookup';
import { client } from '../store/session';
import { useLoaded } from '../ui/actions';
import { counted } from '../ui/formats';
import { Check, type Values } from '../ui/forms';

/** `codes` are those of them that the user may revoke. */
async function linksLeft(sphere: Sphere, userId: Id): Promise<{ count: number; codes: string[] }> {
  const { invites } = await client.encryption.place(sphere.id);
  const tags = invites.filter(({ endsWith }) => !endsWith.includes(userId)).map(({ tag }) => tag);
  const mayList = mayInSphere(sphere, 'InviteOthers') || mayInSphere(sphere, 'ManageServer');
  const listed =
    mayList && tags.length > 0 ? await client.api.getInvites({ sphere: sphere.id }) : [];
  const codes: string[] = [];
  for (const { code } of listed) if (tags.includes(await inviteTag(code))) codes.push(code);
  return { count: tags.length, codes };
}

const revoke = (code: string): Promise<unknown> =>
  client.api.deleteInvite({ code }).catch((error: unknown) => {
    if (!(error instanceof EludrisError && error.status === 404)) throw error;
  });

/** Draws a form with a warning and a box to tick, once it knows whether they are needed. */
export function AdminLinks({
  sphere,
  userId,
  children,
}: {
  sphere: Sphere;
  userId: Id;
  children: (
    offer: ComponentChildren,
    revokeIfTicked: (form: Values) => Promise<void>,
  ) => JSX.Element;
}): JSX.Element | null {
  const { value, error } = useLoaded(() => linksLeft(sphere, userId), userId);
  if (!value && !error) return null;
  const { count = 0, codes = [] } = value ?? {};
  const offer = (!value || count > 0) && (
    <>
      <p>
        An admin's invite link lets whoever has it straight back in to read, under any account.{' '}
        {value
          ? `This sphere has ${counted(count, 'such link')}.`
          : 'Whether this sphere has any could not be checked.'}
      </p>
      {codes.length > 0 && (
        <Check name="revoke" label={`Revoke ${counted(codes.length, 'invite link')}`} checked />
      )}
      {count > codes.length && (
        <p class="problem">
          You cannot revoke {counted(count - codes.length, 'link')}. Ask the sphere's owner to.
        </p>
      )}
    </>
  );
  return children(offer, async (form) => {
    if (form.text('revoke')) for (const code of codes) await revoke(code);
  });
}
