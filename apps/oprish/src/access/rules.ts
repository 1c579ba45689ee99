import {
  ALL_PERMISSIONS,
  forbidden,
  hasPermission,
  invalid,
  permissionNames,
  union,
  without,
  type Permission,
  type PermissionRule,
} from '@eludris/todel';

interface Holder {
  permissions: number;
}

export const missingPermission = (...anyOf: Permission[]): Error =>
  forbidden(`This needs the ${anyOf.join(' or ')} permission`);

export function requirePermission({ permissions }: Holder, ...anyOf: Permission[]): void {
  if (!anyOf.some((name) => hasPermission(permissions, name))) throw missingPermission(...anyOf);
}

export function requireOutranks({ rank }: { rank: number }, target: { rank: number }): void {
  if (rank >= target.rank) throw forbidden('You can act only on ranks below your own');
}

export function requireHolds({ permissions }: Holder, bits: number): void {
  const lacking = permissionNames(without(bits, permissions));
  if (lacking.length > 0)
    throw forbidden(`You cannot give or take what you lack: ${lacking.join(', ')}`);
}

/** One may set or unset only those bits of a rule that one holds. */
export function requireMayRewrite(
  actor: Holder,
  before: PermissionRule,
  after: PermissionRule,
  field?: string,
): void {
  for (const side of ['allow', 'deny'] as const) {
    if (without(after[side], ALL_PERMISSIONS) !== 0)
      throw invalid(field ?? side, 'That holds a bit which is no permission');
    requireHolds(
      actor,
      union(without(after[side], before[side]), without(before[side], after[side])),
    );
  }
}

export const NO_RULE: PermissionRule = { allow: 0, deny: 0 };
