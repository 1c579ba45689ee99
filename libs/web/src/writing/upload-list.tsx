import { formatBytes } from '@eludris/client';
import type { JSX } from 'preact';
import { Action, Problem } from '../ui/actions';
import { Icon } from '../ui/icon';
import type { Upload } from './upload';

interface Props {
  upload: Upload;
  /** Without it the upload is only shown. */
  onRemove?: (upload: Upload) => void;
}

function UploadCard({ upload, onRemove }: Props): JSX.Element {
  const { facts, thumbnail, error } = upload;
  function setSpoiler(spoiler: boolean): void {
    facts.spoiler = spoiler;
    upload.onChange();
  }
  return (
    <li class="upload">
      {thumbnail ? <img src={thumbnail} alt="" /> : <Icon name="file" />}
      <span class="grow">
        <bdi>{facts.name}</bdi>
        <small class="muted">{formatBytes(facts.size)}</small>
        {!error && <progress value={upload.progress} aria-label={`Uploading ${facts.name}`} />}
      </span>
      {onRemove && (
        <>
          {error ? (
            <Action onClick={() => upload.start()}>Retry</Action>
          ) : (
            <label class="check">
              <input
                type="checkbox"
                defaultChecked={facts.spoiler}
                onChange={({ currentTarget }) => setSpoiler(currentTarget.checked)}
              />
              Spoiler
            </label>
          )}
          <Action class="quiet" label={`Remove ${facts.name}`} onClick={() => onRemove(upload)}>
            ✕
          </Action>
          <Problem error={error} />
        </>
      )}
    </li>
  );
}

export const UploadList = ({
  uploads,
  onRemove,
}: { uploads: Upload[] } & Pick<Props, 'onRemove'>): JSX.Element | null =>
  uploads.length === 0 ? null : (
    <ul class="uploads">
      {uploads.map((upload) => (
        <UploadCard key={upload.facts.key} upload={upload} onRemove={onRemove} />
      ))}
    </ul>
  );
