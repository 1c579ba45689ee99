import { routeFactory, type Dependencies } from '@eludris/http';

export type Context = Pick<Dependencies, 'config' | 'bus'>;

export const route = routeFactory<Context>();
