import type { Logger } from '@eludris/config';
import type { Door, Peering } from '@eludris/federation';
import type { Context } from '../context';

export interface Tools extends Context {
  log: Logger;
  peering: Peering;
  door: Door;
}
