/** The home and the hosts that the user visits, as the frame around them sees each. */
import type { InstanceClient, Relationship } from '@eludris/client';
import type { JSX } from 'preact';
import { home } from './home';

export interface Tally {
  isUnread: boolean;
  count: number;
}

/** A channel in a list that all instances share. */
export interface Listed {
  route: string;
  names: (string | undefined)[];
  /** An ID, which on every instance tells the time. */
  activity: number;
  link: JSX.Element;
  choice: JSX.Element;
  host: string | undefined;
}

/** Each instance's copy of the modules makes one. Only `SphereLinks` and `Screen` work without a snapshot. */
export interface Instance {
  host: string | undefined;
  client: InstanceClient;
  /** Of its conversations and friend requests, or of everything. */
  tally: (part: 'personal' | 'whole') => Tally;
  listed: (part: 'personal' | 'whole') => Listed[];
  showsSphere: () => boolean;
  SphereLinks: () => JSX.Element;
  SphereMenu: () => JSX.Element | null;
  Screen: () => JSX.Element;
  Calls: () => JSX.Element | null;
  Acquaintance: (props: Relationship) => JSX.Element;
}

/** By the number in a copy's URLs. */
export const copiedHosts: string[] = [];
export const copies: Instance[] = [];

export const hostOfCopy = (moduleUrl: string): string | undefined =>
  copiedHosts[Number(/\/at\/(\d+)\/[^/]+$/.exec(moduleUrl)?.[1])];

/** The home comes first. */
export const instances = (): Instance[] =>
  [undefined, ...(home.state?.visits ?? []).map(({ instance }) => instance)].flatMap((host) =>
    copies.filter((copy) => copy.host === host),
  );

/** From each that has a snapshot. A host whose state makes no sense adds nothing. */
export const fromAll = <Item>(look: (instance: Instance) => Item | Item[]): Item[] =>
  instances().flatMap((instance) => {
    try {
      return instance.client.state ? look(instance) : [];
    } catch (error) {
      if (instance.host === undefined) throw error;
      return [];
    }
  });

export const tallyOfAll = (part: 'personal' | 'whole'): Tally =>
  fromAll((instance) => instance.tally(part)).reduce(
    (sum, { isUnread, count }) => ({
      isUnread: sum.isUnread || isUnread,
      count: sum.count + count,
    }),
    { isUnread: false, count: 0 },
  );

export const listedByAll = (part: 'personal' | 'whole'): Listed[] =>
  fromAll((instance) => instance.listed(part)).sort((a, b) => b.activity - a.activity);
