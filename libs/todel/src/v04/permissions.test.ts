import fc from 'fast-check';
import {
  ALL_PERMISSIONS,
  hasPermission,
  permissionBits,
  permissionNames,
  PERMISSIONS,
  permissionsOf,
} from './permissions';

const runs = { seed: 7159, numRuns: 500 };
const NAMES = Object.keys(PERMISSIONS);
const bits = fc.subarray(NAMES).map((names) => permissionBits(...names));
const rule = { allow: bits, deny: bits };
const roleId = fc.integer({ min: 10, max: 14 });
const sphere = fc.record({
  owner_id: fc.constant(1),
  default_permissions: bits,
  roles: fc.uniqueArray(fc.record({ id: roleId, rank: fc.nat(3), ...rule }), {
    selector: ({ id }) => id,
  }),
});
const member = fc.record({ user: fc.constant({ id: 2 }), roles: fc.uniqueArray(roleId) });
const channel = fc.record({
  overrides: fc.uniqueArray(
    fc.record({ role_id: fc.oneof(roleId, fc.constant('default')), ...rule }),
    { selector: ({ role_id }) => role_id },
  ),
});
const forAll = (check) => fc.assert(fc.property(sphere, member, channel, check), runs);

it('has the published bit values', () => {
  expect(PERMISSIONS).toMatchObject({
    KickMembers: 64,
    ViewChannel: 1_048_576,
    React: 536_870_912,
    MoveMembers: 34_359_738_368,
  });
});

it('lets the most authoritative rule that names a permission decide it', () => {
  forAll((s, m, c) => {
    const held = s.roles
      .filter(({ id }) => m.roles.includes(id))
      .sort((a, b) => a.rank - b.rank || a.id - b.id);
    const overrideOf = (id) => c.overrides.filter(({ role_id }) => role_id === id);
    const strongestFirst = [
      ...held.flatMap(({ id }) => overrideOf(id)),
      ...overrideOf('default'),
      ...held,
    ];
    const decide = (name) => {
      const decisive = strongestFirst.find(
        ({ allow, deny }) => hasPermission(allow, name) || hasPermission(deny, name),
      );
      return decisive
        ? !hasPermission(decisive.deny, name)
        : hasPermission(s.default_permissions, name);
    };
    expect(permissionNames(permissionsOf(s, m, c))).toEqual(
      decide('ViewChannel') ? NAMES.filter(decide) : [],
    );
  });
});

it('gives the owner everything, whatever the rules', () => {
  forAll((s, m, c) => expect(permissionsOf(s, { ...m, user: { id: 1 } }, c)).toBe(ALL_PERMISSIONS));
});

it('leaves only reading during a timeout, and everything after it', () => {
  forAll((s, m, c) => {
    const usual = permissionsOf(s, m, c);
    const timedOut = { ...m, timeout_until: 100 };
    const reading = permissionNames(usual).filter((name) =>
      /ViewChannel|ReadMessageHistory/.test(name),
    );
    expect([
      permissionNames(permissionsOf(s, timedOut, c, 99)),
      permissionsOf(s, timedOut, c, 100),
    ]).toEqual([reading, usual]);
  });
});
