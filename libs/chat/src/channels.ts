import type { RowOf } from '@eludris/db';
import type { SphereChannel } from '@eludris/todel';

export const presentSphereChannel = (row: RowOf<'channels'>): SphereChannel => ({
  type: row.type === 'VOICE' ? 'VOICE' : 'TEXT',
  id: row.id,
  sphere_id: row.sphere_id ?? 0,
  name: row.name,
  topic: row.topic ?? undefined,
  position: row.position,
  category_id: row.category_id ?? 0,
});
