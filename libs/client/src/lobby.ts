import { PREFIX, type ErrorResponse, type v03 } from '@eludris/todel';
import type { Client } from './client';
import { Gateway, type GatewayStatus } from './gateway';
import { fetchAnswer, randomKey, Rest } from './rest';

function readError(body: unknown): Partial<ErrorResponse> {
  const { message, data } = (body ?? {}) as Partial<v03.ErrorResponse>;
  return {
    message,
    info: data && 'error' in data ? data.error : undefined,
    retry_after: data && 'retry_after' in data ? data.retry_after : undefined,
  };
}

/** The anonymous room of the 0.3 protocol. It is not stored, so what is said during a break is lost. */
export class Lobby {
  private constructor(
    private readonly url: string,
    private readonly rest: Rest,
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
    return new Lobby(
      client.url,
      new Rest(client.options.maxWaitMs),
      new Gateway({ url, onStatus, onPayload }),
    );
  }

  /** Waits out rate limits and retries through a break, and is still heard once. */
  async say(message: v03.Message): Promise<void> {
    const headers = { 'Idempotency-Key': randomKey() };
    const request = { method: 'POST', headers, body: JSON.stringify(message) };
    const send = () => fetchAnswer(`${this.url}/messages`, request);
    await this.rest.run({ limitKey: 'say', isRepeatable: true, send, readError });
  }

  leave(): void {
    this.gateway.close();
  }
}
