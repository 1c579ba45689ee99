/** One channel on a host, with senders and listeners there and on two homes. */
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, HttpClient, ok, onCleanUp, Site, type TestUser } from '@eludris/testing';
import { RESYNC, violationsIn } from './checker';
import { historyOf, Listener, Senders, until } from './clients';
import { pickerFor, type Pick } from './plan';

const RESUME_EVENTS = 1000;

interface Party {
  site: Site;
  senders: Senders;
  listeners: Listener[];
}

/** Resolves when this many more of a party's messages have been acknowledged, or attempts have failed. */
function more({ senders }: Party, what: 'acknowledged' | 'failures', count: number): Promise<void> {
  const read = () => (what === 'failures' ? senders.failures : senders.acknowledged.length);
  const target = read() + count;
  return until(() => read() >= target, `more ${what}`);
}

async function kill({ site }: Party, meanwhile: () => Promise<unknown>): Promise<void> {
  await site.stop('SIGKILL');
  await meanwhile();
  await site.start();
}

async function pause({ site }: Party, meanwhile: () => Promise<unknown>): Promise<void> {
  site.signal('SIGSTOP');
  await meanwhile().finally(() => site.signal('SIGCONT'));
}

async function cutOff({ site }: Party, meanwhile: () => Promise<unknown>): Promise<void> {
  site.front.cutOff();
  await meanwhile();
  await site.front.reconnect();
}

let extras = 0;

/** More messages than the host's resume window holds. */
const flood = ({ senders }: Party): Promise<unknown> =>
  Promise.all(
    Array.from({ length: 20 }, async () => {
      for (let sent = 0; sent <= RESUME_EVENTS / 20; sent++) await senders.send(`f${++extras}`);
    }),
  );

/** Each lasts until its effect has been seen, and then undoes itself. */
export const FAULTS = {
  cutOffHome: (host, home) => cutOff(home, () => more(host, 'acknowledged', 20)),
  killHome: (host, home) => kill(home, () => more(host, 'acknowledged', 20)),
  pauseHome: (host, home) => pause(home, () => more(host, 'acknowledged', 50)),
  cutOffHomeForLong: (host, home) => cutOff(home, () => flood(host)),
  killHomeForLong: (host, home) => kill(home, () => flood(host)),
  cutOffHost: (host, home) =>
    cutOff(host, () => more(home, 'failures', 10).then(() => home.senders.send(`r${++extras}`))),
  killHost: (host, home) => kill(host, () => more(home, 'failures', 10)),
  pauseHost: (host, home) => pause(host, () => more(home, 'failures', 1)),
} satisfies Record<string, (host: Party, home: Party) => Promise<void>>;

export class Gathering {
  private constructor(
    readonly host: Party,
    readonly homes: Party[],
    private readonly history: () => Promise<string[]>,
  ) {}

  static async start(seed: number): Promise<Gathering> {
    const settings = { pandemonium: { resume_events: RESUME_EVENTS } };
    const [host, ...homes] = await Promise.all([
      Site.start({ deployed: true, isPaired: true, path: '/chat', settings }),
      Site.start(),
      Site.start({ deployed: true, isPaired: true }),
    ]);
    const owner = await host.signUp();
    const { id, general } = await owner.createSphere();
    const path = `/channels/${general}/messages`;
    const pick = pickerFor(seed);

    const listening = async (site: Site) => {
      const user = site === host ? owner : await site.signUp();
      if (site !== host) await ok(host.for(user).get(`/spheres/${id}/join`));
      return { site, user, listeners: await listenersFor(site, user, pick) };
    };
    const [hosting, ...visiting] = await Promise.all([listening(host), ...homes.map(listening)]);
    const sending = ({ site, user, listeners }: typeof hosting, name: string): Party => {
      const prefix = site === host ? '/v0.4' : `/v0.4/external/${host.host}`;
      const servers = site.oprishUrls.map(
        (url) => new HttpClient(url + prefix, { authorization: user.token }),
      );
      const senders = new Senders(servers, path, pick, 1, name);
      onCleanUp(() => senders.stop());
      return { site, senders, listeners };
    };
    return new Gathering(
      sending(hosting, 'host'),
      visiting.map((each, at) => sending(each, `home${at}-`)),
      () => historyOf(owner, path),
    );
  }

  private get parties(): Party[] {
    return [this.host, ...this.homes];
  }

  get resyncs(): number {
    const heard = this.homes.flatMap(({ listeners }) => listeners.flatMap((each) => each.heard));
    return heard.filter((item) => item === RESYNC).length;
  }

  /** Resolves once everyone can send, and everyone has heard something that was sent after that. */
  async settle(): Promise<void> {
    await Promise.all(this.parties.map((party) => more(party, 'acknowledged', 5)));
    const { acknowledged } = this.host.senders;
    const from = acknowledged.length;
    const isCurrent = ({ heard }: Listener) =>
      acknowledged.slice(from).some((each) => heard.slice(-500).includes(each));
    await until(
      () => this.parties.every(({ listeners }) => listeners.every(isCurrent)),
      'every listener to catch up',
    );
  }

  async end(): Promise<{ violations: string[]; acknowledged: number; refused: number }> {
    const senders = this.parties.map((party) => party.senders);
    const listeners = this.parties.flatMap((party) => party.listeners);
    await Promise.all(senders.map((each) => each.stop()));
    const own = this.host.senders;
    await eventually(async () => {
      await own.send(`end${own.acknowledged.length}`);
      await sleep(200);
      if (!listeners.every(({ heard }) => heard.at(-1) === own.acknowledged.at(-1)))
        throw new Error('A listener has stopped hearing');
    });
    const acknowledged = senders.flatMap((each) => each.acknowledged);
    const refused = senders.flatMap((each) => each.refused);
    const stored = await this.history();
    const heard = listeners.map((listener) => listener.heard);
    return {
      violations: [
        ...senders.flatMap(({ surprises }) => surprises),
        ...violationsIn({ stored, acknowledged, refused, listeners: heard }),
      ],
      acknowledged: acknowledged.length,
      refused: refused.length,
    };
  }
}

async function listenersFor({ instance }: Site, user: TestUser, pick: Pick): Promise<Listener[]> {
  const gateway = `${instance.pandemonium.url.replace('http', 'ws')}/v0.4`;
  const listeners = [1, 2].map(() => new Listener([gateway], user.token, pick));
  onCleanUp(() => listeners.forEach((listener) => listener.stop()));
  await until(() => listeners.every(({ cursor }) => cursor), 'the listeners');
  return listeners;
}
