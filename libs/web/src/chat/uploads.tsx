import type { AttachmentIn, FileData } from '@eludris/client';
import type { JSX } from 'preact';
import { changed } from '../store/changes';
import { session, upload } from '../store/session';
import { Problem } from '../ui/actions';

/** A file that goes up while its message is still being written. */
export class Upload {
  progress = 0;
  spoiler = false;
  error: unknown;
  private readonly stored: Promise<FileData>;

  constructor(
    readonly file: File,
    isPrivate: boolean,
  ) {
    const limit = session.info?.attachment_file_size ?? Infinity;
    const onProgress = (fraction: number) => {
      this.progress = fraction;
      changed();
    };
    this.stored =
      file.size > limit
        ? Promise.reject(
            new Error(`This file is larger than the ${limit / 1e6} MB that this instance takes.`),
          )
        : upload(file, { private: isPrivate, onProgress });
    void this.stored.catch((error: unknown) => (this.error = error)).finally(changed);
  }

  async attachment(): Promise<AttachmentIn> {
    const { id, key } = await this.stored;
    return { file_id: id, key, spoiler: this.spoiler };
  }
}

export const UploadList = ({
  uploads,
  onRemove,
}: {
  uploads: Upload[];
  onRemove: (upload: Upload) => void;
}): JSX.Element => (
  <ul class="uploads">
    {uploads.map((upload) => (
      <li class="row">
        <span class="grow">{upload.file.name}</span>
        {upload.error ? (
          <Problem error={upload.error} />
        ) : (
          <progress value={upload.progress} aria-label={`Uploading ${upload.file.name}`} />
        )}
        <label class="check">
          <input
            type="checkbox"
            checked={upload.spoiler}
            onChange={({ currentTarget }) => (upload.spoiler = currentTarget.checked)}
          />{' '}
          Spoiler
        </label>
        <button
          type="button"
          class="quiet"
          aria-label={`Remove ${upload.file.name}`}
          onClick={() => onRemove(upload)}
        >
          ✕
        </button>
      </li>
    ))}
  </ul>
);
