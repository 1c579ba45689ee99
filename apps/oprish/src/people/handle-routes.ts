/** For someone on any instance. These routes find out where a DM or a friendship with them lives. */
import { findAccount, type Account } from '@eludris/chat';
import { countRows, type Queries } from '@eludris/db';
import type { ApiRequest } from '@eludris/http';
import {
  Conversation,
  invalid,
  PlacedDirect,
  PlacedRelationship,
  readHandle,
  Relationship,
  type Id,
} from '@eludris/todel';
import { anyone, read, requireFederation, write } from '../access';
import { federationIn, type Context } from '../context';
import { openDirect } from './closing';
import { findDirect } from './conversations';
import { blockHandle as block, unblockHandle as unblock, type Person } from './handle-blocks';
import { findOther } from './others';
import { relate, statusOf } from './relationships';

function named({ config }: Pick<Context, 'config'>, typed: string) {
  requireFederation(config);
  const parts = readHandle(typed);
  if (!parts)
    throw invalid('handle', 'handle must be a name and a host, such as ada@chat.example.org');
  const { host: ownHost } = config.federation;
  return {
    ...parts,
    ownHost,
    handle: `${parts.name}@${parts.host}`,
    isLocal: parts.host === ownHost,
  };
}

async function presentVisitor(db: Queries, handle: string): Promise<Account | undefined> {
  const visitor = await findAccount(db, 'handle', handle);
  const isPresent =
    visitor && (await countRows(db, 'visitors', { user_id: visitor.id, state: 'HERE' })) > 0;
  return isPresent ? visitor : undefined;
}

/** A local user, or a visitor for whom `isTied` holds. Anyone else is reached at their home. */
async function findHere(
  tools: Context & { db: Queries },
  typed: string,
  userId: Id,
  isTied: (visitor: Account) => Promise<boolean>,
): Promise<Account | undefined> {
  const { db } = tools;
  const { name, handle, isLocal } = named(tools, typed);
  if (isLocal) return findOther(db, name, userId);
  const visitor = await presentVisitor(db, handle);
  return visitor && (await isTied(visitor)) ? visitor : undefined;
}

export const openDirectByHandle = read({
  method: 'POST',
  path: '/handles/:handle/dm',
  summary:
    'Get your DM with `name@host`, on whichever of your two instances has it. A new one is made on theirs.',
  bucket: 'create_conversation',
  guard: anyone,
  response: { status: 200, schema: PlacedDirect },
  async handler(tools, request) {
    const { userId, params } = request;
    // Their home would not know of a friendship that is kept here, and they may take DMs from friends only.
    const other = await findHere(
      tools,
      params.handle,
      userId,
      async ({ id }) =>
        !!(await findDirect(tools.db, userId, id)) ||
        (await statusOf(tools.db, userId, id)) === 'FRIEND',
    );
    return async () => {
      if (other)
        return {
          instance: null,
          channel: await tools.database.transact((work) => openDirect(work, userId, other)),
        };
      const { name, host } = named(tools, params.handle);
      const errand = { method: 'POST', path: ['users', name, 'dm'], schema: Conversation };
      return {
        instance: host,
        channel: await federationIn(tools).relay.ask(request, host, errand),
      };
    };
  },
});

export const addFriendByHandle = read({
  method: 'PUT',
  path: '/handles/:handle/friend',
  summary:
    'Send `name@host` a friend request at their instance, or accept the one that they have sent here.',
  bucket: 'edit_relationship',
  guard: anyone,
  response: { status: 200, schema: PlacedRelationship },
  async handler(tools, request) {
    const { userId, params } = request;
    const other = await findHere(
      tools,
      params.handle,
      userId,
      async ({ id }) => (await statusOf(tools.db, userId, id)) !== 'NONE',
    );
    return async () => {
      if (other) {
        const relationship = await tools.database.transact((work) =>
          relate({ ...tools, ...work }, userId, other, 'befriend'),
        );
        return { instance: null, relationship };
      }
      const { name, host } = named(tools, params.handle);
      const errand = { method: 'PUT', path: ['users', name, 'friend'], schema: Relationship };
      return {
        instance: host,
        relationship: await federationIn(tools).relay.ask(request, host, errand),
      };
    };
  },
});

const BLOCKING = {
  path: '/handles/:handle/block',
  bucket: 'edit_relationship',
  guard: anyone,
  response: { status: 204 },
} as const;

/** We are told of a new name only while its bearer is visiting. Of anyone else, we ask their home. */
async function askHome(
  context: Context,
  request: Pick<ApiRequest, 'meter'>,
  { handle, isLocal }: ReturnType<typeof named>,
): Promise<Person | undefined> {
  if (isLocal || (await presentVisitor(context.database.db, handle))) return undefined;
  return federationIn(context).findPerson(request, handle);
}

export const blockHandle = write({
  ...BLOCKING,
  method: 'PUT',
  summary:
    'Block the person who is `name@host`, here and on every instance that you visit, also under a later name.',
  beforeTurn: (context, request) =>
    askHome(context, request, named(context, request.params.handle)),
  async handler(work, { userId, params, early }) {
    const { name, handle, isLocal } = named(work, params.handle);
    if (isLocal) await relate(work, userId, await findOther(work.db, name, userId), 'block');
    else await block(work, { user_id: userId, handle }, early);
  },
});

export const unblockHandle = write({
  ...BLOCKING,
  method: 'DELETE',
  summary: 'Lift a block of `name@host`, everywhere. It takes their name then or now.',
  async beforeTurn(context, request) {
    const name = named(context, request.params.handle);
    const key = { user_id: request.userId, handle: name.handle };
    const isListed = (await countRows(context.database.db, 'blocked_handles', key)) > 0;
    return isListed ? undefined : askHome(context, request, name);
  },
  handler(work, { userId, params, early }) {
    const { handle, ownHost } = named(work, params.handle);
    return unblock(work, ownHost, { user_id: userId, handle }, early);
  },
});
