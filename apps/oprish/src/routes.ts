import type { Route } from '@eludris/http';
import { RELAYED } from './access';
import * as account from './accounts/account-routes';
import * as codes from './accounts/code-routes';
import * as profiles from './accounts/profile-routes';
import * as sessions from './accounts/session-routes';
import * as adminContent from './admin/content-routes';
import * as adminInstance from './admin/instance-routes';
import * as adminPeers from './admin/peer-routes';
import * as adminUsers from './admin/user-routes';
import * as audit from './audit/routes';
import * as bots from './bots/bot-routes';
import * as categories from './channels/category-routes';
import * as channels from './channels/channel-routes';
import * as commands from './commands/routes';
import type { Context } from './context';
import * as credit from './credit/routes';
import * as emojis from './emojis/routes';
import * as chains from './encryption/chain-routes';
import * as keys from './encryption/key-routes';
import * as erasure from './erasure/routes';
import * as accountExport from './export/routes';
import * as files from './files/routes';
import * as instance from './instance/routes';
import * as visits from './instance/visit-routes';
import * as history from './messages/history-routes';
import * as messages from './messages/message-routes';
import * as pins from './messages/pin-routes';
import * as reactions from './messages/reaction-routes';
import * as reading from './messages/reading-routes';
import * as typing from './messages/typing-routes';
import * as reports from './moderation/report-routes';
import * as moderation from './moderation/routes';
import * as levels from './notifications/level-routes';
import * as push from './notifications/push-routes';
import * as conversations from './people/conversation-routes';
import * as follows from './people/follow-routes';
import * as handles from './people/handle-routes';
import * as relationships from './people/relationship-routes';
import * as settings from './people/settings-routes';
import * as comments from './posts/comment-routes';
import * as inbox from './posts/inbox-routes';
import * as posts from './posts/post-routes';
import * as tags from './posts/tag-routes';
import * as votes from './posts/vote-routes';
import * as roles from './roles/routes';
import * as search from './search/routes';
import * as providers from './sign-in/provider-routes';
import * as security from './sign-in/security-routes';
import * as invites from './spheres/invite-routes';
import * as members from './spheres/member-routes';
import * as spheres from './spheres/sphere-routes';
import * as verification from './verification/routes';
import * as voice from './voice/routes';
import * as webhookPosts from './webhooks/posting-routes';
import * as webhooks from './webhooks/routes';

/** By the heading that the API documents list them under. Each file exports routes and nothing else. */
const FEATURES: Record<string, Record<string, Route<Context>>[]> = {
  Instance: [instance],
  Accounts: [account, erasure, codes, profiles, sessions, settings, files, accountExport],
  'Signing in': [providers, security],
  Spheres: [spheres, members, invites, emojis],
  Channels: [categories, channels],
  Messages: [messages, history, search, reactions, pins, reading, typing],
  Posts: [posts, comments, votes, tags, inbox],
  Voice: [voice],
  Encryption: [keys, chains],
  Notifications: [levels, push],
  Roles: [roles],
  Moderation: [moderation, audit, reports],
  People: [relationships, conversations, follows, credit],
  Bots: [bots, commands, webhooks, webhookPosts],
  Verification: [verification],
  Federation: [visits, handles],
  Admin: [adminInstance, adminUsers, adminContent, adminPeers],
};

/** `/users/profile` must be tried before `/users/:user`. */
const specificity = ({ path }: Route<Context>): string => path.replace(/:\w+/g, '~');

/** Every route under `/v0.4`. */
export const ROUTES: Route<Context>[] = Object.entries(FEATURES)
  .flatMap(([tag, files]) =>
    files.flatMap((file) =>
      Object.entries(file).map(([name, route]) => ({
        ...route,
        name,
        tag,
        isRelayed: RELAYED.has(name),
      })),
    ),
  )
  .sort(
    (a, b) => Number(specificity(a) > specificity(b)) - Number(specificity(a) < specificity(b)),
  );
