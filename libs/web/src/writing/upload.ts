import { formatBytes, type AttachmentIn, type Id } from '@eludris/client';
import { createStore, del, delMany, get, keys, set } from 'idb-keyval';
import { changed } from '../store/changes';
import { ownPrefix } from '../store/kept';
import { client, instanceInfo, upload } from '../store/session';

/** The server drops a file that no message has taken within a day. */
const STORED_FOR_MS = 20 * 3_600_000;

const contents = createStore('eludris-1', 'uploads');

export const randomName = (): string => crypto.getRandomValues(new Uint32Array(3)).join('-');

/** What is kept of an upload beside its content. */
export interface UploadFacts {
  key: string;
  name: string;
  size: number;
  isPrivate: boolean;
  channelId?: Id;
  spoiler: boolean;
  stored?: { id: Id; key?: string; at: number; isEncrypted?: boolean };
}

/** A file that goes up while its message is still being written. It outlives a reload and an outage. */
export class Upload {
  progress = 0;
  error: unknown;
  thumbnail: string | undefined;
  /** Called when its facts have changed, and must be kept again. */
  onChange = (): void => undefined;
  private running: Promise<void> | undefined;
  private readonly content: Promise<Blob | undefined>;

  /** Without a file, it is one from before a reload. */
  constructor(
    readonly facts: UploadFacts,
    file?: File,
  ) {
    // Without storage it still goes up, and only a reload loses it.
    if (file && !this.tooLarge()) set(facts.key, file, contents).catch(() => undefined);
    this.content = file
      ? Promise.resolve(file)
      : get<Blob>(facts.key, contents).catch(() => undefined);
    void this.content.then((blob) => {
      if (blob && /^image\/(png|jpeg|gif|webp|avif)$/.test(blob.type))
        this.thumbnail = URL.createObjectURL(blob);
      changed();
    });
    void this.start();
  }

  static of(file: File, isPrivate: boolean, channelId: Id): Upload {
    const { name, size } = file;
    return new Upload(
      { key: ownPrefix() + randomName(), name, size, isPrivate, channelId, spoiler: false },
      file,
    );
  }

  /** Does nothing while it is under way, or once it is stored. */
  start(): Promise<void> {
    return (this.running ??= this.store()
      .catch((error: unknown) => void (this.error = error))
      .finally(() => {
        this.running = undefined;
        changed();
      }));
  }

  async attachment(): Promise<AttachmentIn> {
    await this.start();
    const { stored, spoiler } = this.facts;
    if (!stored) throw this.error;
    return { file_id: stored.id, key: stored.key, spoiler };
  }

  discard(): void {
    this.onChange = () => undefined;
    if (this.thumbnail) URL.revokeObjectURL(this.thumbnail);
    del(this.facts.key, contents).catch(() => undefined);
  }

  toJSON(): UploadFacts {
    return this.facts;
  }

  private tooLarge(): Error | undefined {
    const limit = instanceInfo()?.attachment_file_size ?? Infinity;
    return this.facts.size > limit
      ? new Error(
          `${this.facts.name} is larger than the ${formatBytes(limit)} that this instance takes.`,
        )
      : undefined;
  }

  private async store(): Promise<void> {
    const { facts } = this;
    const { channelId } = facts;
    const isEncrypted = client.encryption.isEncrypted(channelId ?? -1);
    if (
      facts.stored &&
      !!facts.stored.isEncrypted === isEncrypted &&
      Date.now() - facts.stored.at < STORED_FOR_MS
    )
      return void (this.progress = 1);
    [facts.stored, this.error, this.progress] = [undefined, undefined, 0];
    const blob = await this.content;
    if (!blob || this.tooLarge())
      throw this.tooLarge() ?? new Error(`${facts.name} is no longer here. Attach it again.`);
    const onProgress = (fraction: number): void => {
      this.progress = fraction;
      changed();
    };
    const { id, key } = await upload(blob, {
      name: facts.name,
      // `false` would publish it for good, whatever becomes of the place.
      private: facts.isPrivate || undefined,
      channelId,
      onProgress,
    });
    facts.stored = { id, key, at: Date.now(), isEncrypted };
    this.onChange();
  }
}

export async function discardAllUploads(prefix: string): Promise<void> {
  const own = (await keys<string>(contents)).filter((key) => key.startsWith(prefix));
  await delMany(own, contents);
}
