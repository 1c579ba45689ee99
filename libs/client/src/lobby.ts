import { PREFIX, type v03 } from '@eludris/todel';
import type { Client } from './client';
import { EludrisError } from './errors';
import { Gateway, type GatewayStatus } from './gateway';

/** The anonymous room of the 0.3 protocol. It is not stored, so what is said during a break is lost. */
export class Lobby {
  private constructor(
    private readonly url: string,
    private readonly gateway: Gateway,
  ) {}

  static async enter(
    client: Client,
    onMessage: (message: v03.Message) => void,
    onStatus: (status: GatewayStatus) => void,
  ): Promise<Lobby> {
    const url = (await client.info()).pandemonium_url.slice(0, -PREFIX.length);
    const onPayload = ({ op, d }: { op: string; d?: unknown }) =>
      op === 'MESSAGE_CREATE' && onMessage(d as v03.Message);
    return new Lobby(client.url, new Gateway({ url, onStatus, onPayload }));
  }

  async say(message: v03.Message): Promise<void> {
    const response = await fetch(`${this.url}/messages`, {
      method: 'POST',
      body: JSON.stringify(message),
    }).catch((cause: unknown) => {
      throw new EludrisError(0, undefined, { cause });
    });
    if (response.ok) return;
    const { message: text, data } = (await response
      .json()
      .catch(() => ({}))) as Partial<v03.ErrorResponse>;
    throw new EludrisError(response.status, {
      message: text,
      info: data && 'error' in data ? data.error : undefined,
    });
  }

  leave(): void {
    this.gateway.close();
  }
}
