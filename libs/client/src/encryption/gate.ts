/** All that a client loads of encryption until it meets some. Every call and every event passes here. */
import type { ServerPayload } from '@eludris/todel';
import type { InstanceClient } from '../instance-client';
import type { Api } from '../operations';
import type { Input } from '../requests';
import type { Engine } from './engine';
import type { Encryption, EncryptionChange, KeyStore } from './types';

export interface Host {
  client: InstanceClient;
  /** On an instance that the user visits. Their own key is their home's. */
  home?: EncryptionGate;
  /** These calls go to the instance as they are. */
  api: Api;
  announce: (change: EncryptionChange) => void;
}

export type { Input };

export const IN_USE = 'format';

const METHODS = [
  ...['status', 'setUp', 'recover', 'replaceRecoveryCode', 'renew', 'startOver', 'forget'],
  ...['requestPairing', 'pair', 'finishPairing', 'contact', 'verify', 'accept', 'place', 'enable'],
  ...['letIn', 'setAdmin', 'rotate', 'acceptFork', 'inviteSecret', 'join'],
] as Exclude<keyof Encryption, 'isInUse' | 'isEncrypted'>[];

const SIGNS = ['encrypted', 'ciphertext', 'encryption'];
const PARTS = [
  'd',
  'data',
  'spheres',
  'conversations',
  'posts',
  'comments',
  'channel',
  'reference',
  'attachments',
];

function looksEncrypted(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(looksEncrypted);
  if (typeof value !== 'object' || value === null) return false;
  return (
    SIGNS.some((name) => name in value) ||
    PARTS.some((name) => looksEncrypted((value as Input)[name]))
  );
}

interface Session {
  token: string | undefined;
  store: KeyStore;
  asked?: Promise<unknown>;
  loading?: Promise<Engine>;
  engine?: Engine;
}

export class EncryptionGate {
  readonly encryption: Encryption;
  private latest: Session | undefined;
  private backlog: Promise<void> | undefined;

  constructor(private readonly host: Host) {
    const engine = () => this.session.engine;
    const methods = METHODS.map((name) => [
      name,
      async (...values: unknown[]) =>
        Reflect.apply((await this.load()).methods[name], undefined, values) as unknown,
    ]);
    this.encryption = {
      ...(Object.fromEntries(methods) as Encryption),
      isEncrypted: (placeId) => engine()?.places.isPinned(placeId) ?? false,
      get isInUse() {
        return engine() !== undefined;
      },
    };
  }

  /** The engine, if the store or the instance has shown a need for it. */
  async ready(): Promise<Engine | undefined> {
    const { session } = this;
    if (!session.token) return undefined;
    const isInUse = await (session.asked ??= Promise.resolve(session.store.get(IN_USE)));
    return isInUse || (await this.host.home?.ready()) ? this.load() : session.loading;
  }

  load(): Promise<Engine> {
    const { session, host } = this;
    return (session.loading ??= import('./engine')
      .then(async ({ Engine }) => (session.engine = await Engine.start(host, session.store)))
      .catch((error: unknown) => {
        // The next need tries again, and nothing goes out in the clear meanwhile.
        [session.loading, session.asked] = [undefined, Promise.resolve(true)];
        throw error;
      }));
  }

  async call(name: keyof Api, input: Input): Promise<unknown> {
    const engine = await this.ready();
    if (engine) return engine.call(name, input);
    const result = await (this.host.api[name] as (input: Input) => Promise<unknown>)(input);
    // A user's settings are free-form, and say nothing about this.
    const isSign = !name.endsWith('Settings') && looksEncrypted(result);
    return isSign ? (await this.load()).openResult(name, input, result) : result;
  }

  receive(payload: ServerPayload, deliver: (payload: ServerPayload) => void): void {
    this.inOrder(() => {
      const isSign = payload.op !== 'USER_SETTINGS_UPDATE' && looksEncrypted(payload);
      if (!this.session.loading && !isSign) return deliver(payload);
      return this.load().then(
        async (engine) => {
          const opened = await engine.receive(payload);
          if (opened) deliver(opened);
        },
        () => deliver(payload),
      );
    });
  }

  /** Opening takes time, and what comes meanwhile must not overtake it. */
  inOrder(step: () => Promise<void> | void): void {
    const running = this.backlog ? this.backlog.then(step) : step();
    if (!running) return;
    const done = running.catch(console.error).then(() => {
      if (this.backlog === done) this.backlog = undefined;
    });
    this.backlog = done;
  }

  /** Another token may be another user's. */
  private get session(): Session {
    const { token, options } = this.host.client;
    if (this.latest && this.latest.token === token) return this.latest;
    this.latest?.engine?.stop();
    return (this.latest = { token, store: options.keyStore ?? new Map<string, unknown>() });
  }
}
