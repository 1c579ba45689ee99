/** What someone from another instance may do here, and who may go there. */
import { isLive, type Account, type Identity } from '@eludris/chat';
import type { Config } from '@eludris/config';
import { countRows, type Queries, type RowOf } from '@eludris/db';
import { forbidden, notFederating, unauthorized, type Id } from '@eludris/todel';

/**
 * The routes that can be called from another instance. No other is. Those for accounts and admins
 * must never be, nor those that would give a visitor a sphere, a bot, a webhook or a group.
 */
export const RELAYED = new Set(
  `getInstanceInfo getSnapshot getUser getUserKeys getSocialCredit createReport
  getStorageUsage getUploads deleteUpload

  getSpheres getSphere discoverSpheres joinSphere editSphere getMembers getMember editMember deleteMember
  createInvite getInvites getInvite acceptInvite deleteInvite createEmoji getEmoji editEmoji deleteEmoji
  createCategory editCategory deleteCategory getChannel createChannel editChannel deleteChannel
  createRole editRole deleteRole assignRole unassignRole setChannelPermissions
  getBans getBan banUser unbanUser timeOutMember getTimeout getAuditLog getWebhooks deleteWebhook

  getMessages getMessage postMessage patchMessage deleteMessage bulkDeleteMessages
  addReaction removeReaction clearReactions getPins pinMessage unpinMessage searchMessages searchSphere
  startTyping stopTyping markRead markAllRead setSphereLevel setChannelLevel getCommands createInteraction

  getPosts getFeed getPost createPost editPost deletePost votePost votePoll searchPosts
  getComments getComment createComment editComment deleteComment voteComment
  getTags createTag editTag deleteTag getPostInbox markPostsRead

  getRelationships addFriend removeFriend blockUser unblockUser
  followUser unfollowUser getFollows getFollowers getFollowing
  getConversations openDirectChannel closeConversation editGroup addGroupMember removeGroupMember

  joinVoice leaveVoice declineCall editMemberVoice
  getChains getChain getChainSurvey appendToChain deliverWraps discardWrap`.split(/\s+/),
);

export function requireFederation({ federation }: Config): void {
  if (federation.mode === 'off') throw notFederating();
}

/** On a host, a bot would pass for a person, and no sanction on its owner would cover it. */
export function requireMayVisit({ bot_owner_id }: Account): void {
  if (bot_owner_id !== null) throw forbidden('A bot cannot visit other instances');
}

/** A session may end while a host is answering it. */
export async function requireStillSignedIn(db: Queries, caller: Identity): Promise<void> {
  if (!(await isLive(db, caller))) throw unauthorized();
}

export const notVisiting = (host: string): Error =>
  forbidden(`You are not visiting ${host}. Join something there first`);

export function requireRoomForVisitor({ federation }: Config, count: number): void {
  if (count >= federation.quotas.visitors)
    throw forbidden(
      `This instance takes at most ${federation.quotas.visitors} visitors from yours`,
    );
}

const isVisitor = async (db: Queries, user_id: Id): Promise<boolean> =>
  (await countRows(db, 'visitors', { user_id })) > 0;

export async function requireWelcome(
  db: Queries,
  { refuses_visitors }: RowOf<'spheres'>,
  userId: Id,
): Promise<void> {
  if (refuses_visitors && (await isVisitor(db, userId)))
    throw forbidden('This sphere takes no visitors from other instances');
}

export async function requireMayOwnSphere(db: Queries, userId: Id): Promise<void> {
  if (await isVisitor(db, userId)) throw forbidden('A visitor cannot own a sphere');
}

/** Someone who has left would never hear of it. */
export async function requirePresent(db: Queries, { id, handle }: Account): Promise<void> {
  if (handle !== null && (await countRows(db, 'visitors', { user_id: id, state: 'HERE' })) === 0)
    throw forbidden(`${handle} is not visiting this instance now`);
}

/** For a new DM or a friend request. Between two visitors, that belongs at the recipient's home. */
export async function requireMayApproach(db: Queries, senderId: Id, other: Account): Promise<void> {
  await requirePresent(db, other);
  if (other.handle !== null && (await isVisitor(db, senderId)))
    throw forbidden(`Reach ${other.handle} through their own instance`);
}
