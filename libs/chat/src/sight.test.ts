import { hasPermission, PERMISSIONS, permissionsOf } from '@eludris/todel';
import fc from 'fast-check';
import { admits, rulingOn } from './sight';

const { ViewChannel, SendMessage } = PERMISSIONS;
const bits = fc.constantFrom(0, ViewChannel, SendMessage, ViewChannel + SendMessage);
const ROLE_IDS = [11, 12, 13, 14];

it('rules for every member as their permissions do', () => {
  const role = (id) => fc.record({ id: fc.constant(id), rank: fc.nat(2), allow: bits, deny: bits });
  const override = fc.record({
    role_id: fc.constantFrom('default', ...ROLE_IDS),
    allow: bits,
    deny: bits,
  });
  const property = fc.property(
    fc.record({
      owner_id: fc.constant(1),
      default_permissions: bits,
      roles: fc.tuple(...ROLE_IDS.map(role)),
    }),
    fc.record({ overrides: fc.uniqueArray(override, { selector: (each) => each.role_id }) }),
    fc.constantFrom(1, 2, 2, 2),
    fc.subarray(ROLE_IDS),
    (sphere, channel, id, roles) => {
      const holds = (name, where) => admits(rulingOn(name, sphere, where), new Set([id, ...roles]));
      const [inSphere, inChannel] = [undefined, channel].map((where) =>
        permissionsOf(sphere, { user: { id }, roles }, where),
      );
      expect([
        holds('SendMessage'),
        holds('ViewChannel', channel),
        holds('ViewChannel', channel) && holds('SendMessage', channel),
      ]).toEqual([
        hasPermission(inSphere, 'SendMessage'),
        inChannel !== 0,
        hasPermission(inChannel, 'SendMessage'),
      ]);
    },
  );
  fc.assert(property, { numRuns: 3000, seed: 7160 });
});
