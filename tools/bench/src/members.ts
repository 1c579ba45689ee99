/** What seeded people do. Unlike the tests' clients, these parse and check nothing unasked. */
import type { TestInstance } from '@eludris/testing';
import { connectAll, type Endpoint, type RawClient } from './raw-client';
import type { Person } from './seeding';

const openingOf = (op: string): string => `{"op":"${op}"`;

export function isOp(op: string, bytes: Buffer, start: number): boolean {
  const opening = openingOf(op);
  return bytes.toString('latin1', start, start + opening.length) === opening;
}

const endpointOf = async (
  { pandemonium }: TestInstance,
  person: Person,
  query: string,
): Promise<Endpoint> => ({
  url: `${pandemonium.url}/v0.4?token=${await person.token()}&${query}`,
  readyAt: openingOf('AUTHENTICATED'),
});

export async function connectPeople(
  instance: TestInstance,
  people: Person[],
  query: string,
  onFrame?: Endpoint['onFrame'],
  atOnce?: number,
): Promise<RawClient[]> {
  const endpoints = await Promise.all(people.map((person) => endpointOf(instance, person, query)));
  return connectAll(
    endpoints.map((endpoint) => ({ ...endpoint, onFrame })),
    atOnce,
  );
}

export class Refusal extends Error {}

/** Gives the reply's body, or throws a `Refusal`. */
export async function request(
  { api }: TestInstance,
  person: Person,
  method: string,
  path: string,
  body?: object,
): Promise<Buffer> {
  const headers = { authorization: await person.token() };
  const reply = await fetch(api.url + path, { method, headers, body: JSON.stringify(body) });
  const bytes = Buffer.from(await reply.arrayBuffer());
  if (!reply.ok) throw new Refusal(`${method} ${path} was answered with ${bytes.toString()}`);
  return bytes;
}
