import { jsonPiecesOf, lacksMembers, type ListOptions } from '@eludris/chat';
import { lastEvent, type Queries } from '@eludris/db';
import { JsonStream } from '@eludris/http';
import type { Sphere } from '@eludris/todel';
import Type from 'typebox';
import type { Context } from '../context';

export const MembersQuery = Type.Object({
  members: Type.Optional(
    Type.String({ description: 'With `lazy`, no member but you is listed.', examples: ['lazy'] }),
  ),
});

type Tools = Pick<Context, 'rosters'> & { db: Queries };

/** A reply in which `spheres`, which list only their viewer, list everyone. */
export async function withMemberLists<Reply extends object>(
  { db, rosters }: Tools,
  reply: Reply,
  spheres: Sphere[],
  options?: ListOptions,
): Promise<JsonStream<Reply>> {
  const outline = await rosters.complete(reply, spheres, await lastEvent(db), options);
  return new JsonStream(jsonPiecesOf(outline));
}

/** For a route that reads. The lists are loaded once its snapshot has let go of its connection. */
export function completed<Reply extends Sphere | Sphere[]>(
  { database: { db }, rosters }: Context,
  reply: Reply,
): Reply | JsonStream<Reply> {
  const lacking = [reply].flat().filter(lacksMembers) as Sphere[];
  async function* pieces() {
    yield* (await withMemberLists({ db, rosters }, reply, lacking)).pieces;
  }
  return lacking.length === 0 ? reply : new JsonStream(pieces());
}
