import { ok, type HttpClient, type Reply } from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';

const { ViewChannel, SendMessage } = PERMISSIONS;

export interface Scene {
  /** Both talk to one Oprish of the two. */
  owner: HttpClient;
  member: HttpClient;
  memberId: number;
  sphere: string;
  channel: string;
  /** The member holds it. */
  role: number;
}

export interface Sanction {
  /** The event that marks it in the owner's stream. For LOGOUT, that is the member's. */
  op: string;
  /** Whether it also takes the channel out of sight. */
  blinds: boolean;
  prepare?(scene: Scene): Promise<unknown>;
  impose(scene: Scene): Promise<Reply>;
}

async function reserveForRole({ owner, channel, role }: Scene): Promise<void> {
  await ok(owner.put(`${channel}/permissions/${role}`, { allow: ViewChannel, deny: 0 }));
  await ok(owner.put(`${channel}/permissions/default`, { allow: 0, deny: ViewChannel }));
}

/** Each stops a member from sending. */
export const SANCTIONS: Record<string, Sanction> = {
  'a ban': {
    op: 'SPHERE_MEMBER_LEAVE',
    blinds: true,
    impose: ({ owner, sphere, memberId }) => owner.put(`${sphere}/bans/${memberId}`, {}),
  },
  'a kick': {
    op: 'SPHERE_MEMBER_LEAVE',
    blinds: true,
    impose: ({ owner, sphere, memberId }) => owner.delete(`${sphere}/members/${memberId}`),
  },
  'a timeout': {
    op: 'SPHERE_MEMBER_UPDATE',
    blinds: false,
    impose: ({ owner, sphere, memberId }) =>
      owner.put(`${sphere}/members/${memberId}/timeout`, { seconds: 3600 }),
  },
  'taking a role': {
    op: 'SPHERE_MEMBER_UPDATE',
    blinds: true,
    prepare: reserveForRole,
    impose: ({ owner, sphere, memberId, role }) =>
      owner.delete(`${sphere}/members/${memberId}/roles/${role}`),
  },
  'deleting a role': {
    op: 'ROLE_DELETE',
    blinds: true,
    prepare: reserveForRole,
    impose: ({ owner, sphere, role }) => owner.delete(`${sphere}/roles/${role}`),
  },
  'muting a role': {
    op: 'ROLE_UPDATE',
    blinds: false,
    impose: ({ owner, sphere, role }) =>
      owner.patch(`${sphere}/roles/${role}`, { deny: SendMessage }),
  },
  'an override that hides the channel': {
    op: 'SPHERE_CHANNEL_UPDATE',
    blinds: true,
    impose: ({ owner, channel }) =>
      owner.put(`${channel}/permissions/default`, { allow: 0, deny: ViewChannel }),
  },
  'an override that mutes a role': {
    op: 'SPHERE_CHANNEL_UPDATE',
    blinds: false,
    impose: ({ owner, channel, role }) =>
      owner.put(`${channel}/permissions/${role}`, { allow: 0, deny: SendMessage }),
  },
  'taking the default permissions': {
    op: 'SPHERE_UPDATE',
    blinds: true,
    impose: ({ owner, sphere }) => owner.patch(sphere, { default_permissions: 0 }),
  },
  'ending the session': {
    op: 'LOGOUT',
    blinds: true,
    impose: ({ member }) => member.delete('/sessions'),
  },
};
