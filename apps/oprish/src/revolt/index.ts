/** Revolt's REST API, as far as bots use it. docs/revolt.md lists what is left out. */
import type { Api } from '@eludris/http';
import { REVOLT } from '@eludris/revolt';
import type { Context } from '../context';
import { routesOver } from './bridge';
import { channelRoutes } from './channels';
import { emojiRoutes } from './emojis';
import { historyRoutes } from './history';
import { instanceRoutes } from './instance';
import { inviteRoutes } from './invites';
import { memberRoutes } from './members';
import { messageRoutes } from './messages';
import { roleRoutes } from './roles';
import { serverRoutes } from './servers';
import { userRoutes } from './users';

export const REVOLT_ROUTES = [
  ...[instanceRoutes, userRoutes, channelRoutes, messageRoutes, historyRoutes],
  ...[serverRoutes, memberRoutes, roleRoutes, inviteRoutes, emojiRoutes],
].flat();

export const revoltApi = (own: Api<Context>): Api<Context> => ({
  ...own,
  ...REVOLT,
  routes: routesOver(own, REVOLT_ROUTES),
});
