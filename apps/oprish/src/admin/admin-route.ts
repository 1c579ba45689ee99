import type { Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { administers } from '../access';
import type { AdminWork } from '../audit/admin-log';

/** What all routes for admins have in common. */
export const FOR_ADMINS = { bucket: 'administer', guard: administers } as const;

export const by = (work: Work, adminId: Id): AdminWork => ({ ...work, adminId });
