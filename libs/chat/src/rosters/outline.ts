import { randomUUID } from 'node:crypto';
import type { Sphere } from '@eludris/todel';
import type { Run } from './roster';

/** A payload whose large member lists are kept apart, so that their bytes need not be copied. */
export interface Outline {
  /** Has the string `marker` where each list belongs. Nobody can guess it, so no text holds it. */
  json: string;
  marker: string;
  lists: Run[][];
}

/** Whether a sphere was loaded with no member but its viewer, though it has more. */
export const lacksMembers = ({ members, member_count }: Sphere): boolean =>
  members.length < member_count;

/** `lists` is for spheres within `payload`, in the order in which they stand there. */
export function outlineOf(payload: object, lists: Map<Sphere, Run[]>): Outline {
  const marker = randomUUID();
  const held = [...lists.keys()].map((sphere) => ({ sphere, members: sphere.members }));
  // Swapped in and out, as a replacer would slow down every other value.
  for (const { sphere } of held) Object.assign(sphere, { members: marker });
  const json = JSON.stringify(payload);
  for (const { sphere, members } of held) sphere.members = members;
  return { json, marker, lists: [...lists.values()] };
}

const [OPEN, COMMA, CLOSE] = [Buffer.from('['), Buffer.from(','), Buffer.from(']')];

/** The whole payload's JSON, in pieces. */
export const jsonPiecesOf = ({ json, marker, lists }: Outline): Buffer[] =>
  json.split(`"${marker}"`).flatMap((text, at) => {
    const members = lists[at]?.flatMap((run) => [COMMA, run.json]).slice(1);
    return members ? [Buffer.from(text), OPEN, ...members, CLOSE] : [Buffer.from(text)];
  });
