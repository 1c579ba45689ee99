import { decryptFile, encryptFile, type SealedFile } from '@eludris/encryption';
import { truncate, type Attachment, type AttachmentIn, type FileData } from '@eludris/todel';
import { EncryptionError } from '../errors';
import type { UploadOptions } from '../upload';
import type { Parts } from './engine';
import { SECRET } from './storage';

/** A `blob:` URL has the page's origin, so no type that can run a script may be given to one. */
const PASSIVE =
  /^(image\/(png|apng|jpeg|gif|webp|avif)|video\/(mp4|webm|quicktime)|audio\/(mpeg|mp4|ogg|wav|flac|webm))$/;
const MAX_REMEMBERED = 1000;

const safeType = (type = ''): string => (PASSIVE.test(type) ? type : 'application/octet-stream');

export function presentFile(sealed: SealedFile): Attachment {
  const { id, key, name, size, width, height, secret, hash } = sealed;
  const type = safeType(sealed.type);
  const metadata =
    width && height && type.startsWith('image/')
      ? ({ type: 'IMAGE', width, height } as const)
      : ({ type: 'OTHER' } as const);
  return {
    file: { id, key, name, bucket: 'attachments', metadata },
    description: sealed.description ?? null,
    spoiler: sealed.spoiler || undefined,
    size,
    content_type: type,
    encryption: { secret, hash },
  };
}

/** Only a browser can tell. */
async function dimensionsOf(file: Blob): Promise<{ width?: number; height?: number }> {
  const isImage = 'createImageBitmap' in globalThis && safeType(file.type).startsWith('image/');
  const bitmap = isImage ? await createImageBitmap(file).catch(() => undefined) : undefined;
  const dimensions = { width: bitmap?.width, height: bitmap?.height };
  bitmap?.close();
  return dimensions;
}

export class Files {
  /** Those that have been sent, and have left the store. */
  private readonly remembered = new Map<number, SealedFile>();

  constructor(private readonly parts: Parts) {}

  async upload(file: Blob, { name, onProgress }: UploadOptions): Promise<FileData> {
    const { client, storage } = this.parts;
    const clean = await (await import('@eludris/metadata')).cleanBlob(file);
    const { encrypted, secret, hash } = await encryptFile(clean);
    const { id, key = '' } = await client.upload(encrypted, {
      name: 'encrypted',
      private: true,
      transient: true,
      onProgress,
    });
    const sealed = {
      ...{ id, key, secret, hash, size: clean.size, ...(await dimensionsOf(clean)) },
      name: truncate(name ?? ((file as Partial<File>).name || 'attachment'), 256),
      type: file.type.split(';')[0]?.slice(0, 255) ?? '',
    };
    await storage.set(`${SECRET}file ${id}`, sealed);
    return presentFile(sealed).file;
  }

  /** `held` are the files that an edited message has already. */
  describe(attachments: AttachmentIn[], held: SealedFile[] = []): Promise<SealedFile[]> {
    return Promise.all(
      attachments.map(async ({ file_id, description, spoiler }) => {
        const sealed =
          held.find(({ id }) => id === file_id) ??
          this.remembered.get(file_id) ??
          (await this.parts.storage.get<SealedFile>(`${SECRET}file ${file_id}`));
        if (!sealed)
          throw new EncryptionError(
            'refused',
            'A file was not uploaded for an encrypted place. Upload it again for this one.',
          );
        return {
          ...sealed,
          description: description ? truncate(description, 256) : undefined,
          spoiler: spoiler || undefined,
        };
      }),
    );
  }

  async noteSent(files: SealedFile[] = []): Promise<void> {
    if (this.remembered.size > MAX_REMEMBERED) this.remembered.clear();
    for (const file of files) {
      this.remembered.set(file.id, file);
      await this.parts.storage.set(`${SECRET}file ${file.id}`, undefined);
    }
  }

  async open(
    encrypted: Blob,
    { encryption = { secret: '', hash: '' }, content_type }: Attachment,
  ): Promise<Blob> {
    const content = await decryptFile(encrypted, encryption).catch((cause: unknown) => {
      throw new EncryptionError('tampered', 'This file has been altered since it was sent.', {
        cause,
      });
    });
    return content.slice(0, content.size, safeType(content_type));
  }
}
