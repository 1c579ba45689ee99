import type { v03 } from '@eludris/todel';

/** A gateway payload and who may hear it. */
export interface BusEvent {
  audience: 'lobby';
  payload: v03.ServerPayload;
}
