import { once } from 'node:events';
import { pack, unpack } from 'msgpackr';
import { WebSocket } from 'ws';
import { onCleanUp } from '../cleanup';
import type { TestInstance } from '../instance';
import { Changes } from '../waiting';
import { revoltShapeProblem } from './contract';

type Event = { type: string } & Record<string, unknown>;

/** The parts of an event that are one of the API's shapes, by the name of that. */
function shapesIn(event: Event): [string, unknown][] {
  const each = (name: string, list: unknown) =>
    (list as unknown[]).map((item): [string, unknown] => [name, item]);
  const whole = { Message: 'Message', ChannelCreate: 'Channel', EmojiCreate: 'Emoji' }[event.type];
  if (whole) return [[whole, event]];
  if (event.type === 'ServerMemberJoin') return [['Member', event.member]];
  if (event.type === 'UserRelationship') return [['User', event.user]];
  if (event.type === 'ServerRoleUpdate') return [['Role', event.data]];
  if (event.type === 'MessageAppend') return each('Embed', (event.append as Event).embeds);
  if (event.type === 'ServerCreate')
    return [['Server', event.server], ...each('Channel', event.channels)];
  if (event.type !== 'Ready') return [];
  const lists = {
    users: 'User',
    servers: 'Server',
    channels: 'Channel',
    members: 'Member',
    emojis: 'Emoji',
  };
  return Object.entries(lists).flatMap(([key, name]) => each(name, event[key]));
}

/** A bare connection to Revolt's gateway. It opens each Bulk, and throws for a shape that is not Revolt's. */
export class RevoltSocket {
  readonly received: Event[] = [];
  private taken = 0;
  private closeReason: string | undefined;
  private readonly changes = new Changes();

  private constructor(
    readonly socket: WebSocket,
    private readonly isPacked: boolean,
  ) {
    socket.on('message', (data: Buffer, isBinary) => {
      const event = (isBinary ? unpack(data) : JSON.parse(data.toString())) as Event;
      if (isBinary !== isPacked) this.received.push({ type: 'A frame of the wrong format' });
      this.received.push(...(event.type === 'Bulk' ? (event.v as Event[]) : [event]));
      this.changes.notify();
    });
    socket.on('error', () => undefined);
    socket.on('close', (_code, reason) => {
      this.closeReason = reason.toString();
      this.changes.notify();
    });
    onCleanUp(() => socket.terminate());
  }

  static async open({ pandemonium }: TestInstance, query = ''): Promise<RevoltSocket> {
    const url = `${pandemonium.url.replace('http', 'ws')}/revolt?${query}`;
    const client = new RevoltSocket(new WebSocket(url), query.includes('msgpack'));
    await once(client.socket, 'open');
    return client;
  }

  send(event: object): void {
    this.socket.send(this.isPacked ? pack(event) : JSON.stringify(event));
  }

  /** The next event of this type, passing over all others before it. */
  next(type: string): Promise<Event> {
    const look = (): Event | undefined => {
      for (let event; (event = this.received[this.taken]);) {
        this.taken++;
        const problem = shapesIn(event)
          .map((shape) => revoltShapeProblem(...shape))
          .find(Boolean);
        if (problem) throw new Error(`${event.type}: ${problem}`);
        if (event.type === type) return event;
      }
      if (this.closeReason !== undefined)
        throw new Error(`Closed before ${type}: ${this.closeReason}`);
      return undefined;
    };
    return this.changes.until(
      look,
      () => `${type}, after ${this.received.map((each) => each.type).join()}`,
    );
  }

  closed(): Promise<string> {
    return this.changes.until(
      () => this.closeReason,
      () => 'the connection to close',
    );
  }
}
