import type { Logger } from '@eludris/config';
import type { Door, Peering } from '@eludris/federation';
import type { Context } from '../context';
import type { Recipients } from './home/recipients';

export interface Tools extends Context {
  log: Logger;
  peering: Peering;
  door: Door;
  recipients: Recipients;
}
