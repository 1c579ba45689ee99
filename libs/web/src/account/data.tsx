import { formatBytes, timeOfId, type Upload } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { home } from '../store/home';
import { state } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { saveAs } from '../ui/download';
import { formatMoment } from '../ui/formats';
import { Paged } from '../ui/paged';

export const UploadEntry = ({
  file,
  children,
}: {
  file: Upload;
  children: ComponentChildren;
}): JSX.Element => (
  <li class="entry">
    <span class="grow">
      {file.private && !file.key ? (
        'A private file'
      ) : (
        <a href={home.fileUrl(file)} target="_blank" rel="noreferrer">
          <bdi>{file.name}</bdi>
        </a>
      )}
      <small class="muted">
        {formatBytes(file.size)} in {file.bucket}, {formatMoment(timeOfId(file.id))}
      </small>
    </span>
    {children}
  </li>
);

export function Data(): JSX.Element {
  const {
    value: usage,
    error,
    reload: reloadUsage,
  } = useLoaded(() => home.api.getStorageUsage(), undefined);
  return (
    <>
      <p class="entry">
        <span class="grow">Your profile, settings and messages, as JSON</span>
        <Action
          onClick={async () => saveAs(`${state().user.username}.json`, await home.downloadExport())}
        >
          Download your data
        </Action>
      </p>
      <h2>Your files</h2>
      <Problem error={error} />
      {usage && (
        <p class="row">
          {formatBytes(usage.bytes)} used{usage.quota && ` of ${formatBytes(usage.quota)}`}
          {usage.quota && (
            <progress value={usage.bytes} max={usage.quota} aria-label="Quota used" />
          )}
        </p>
      )}
      <Paged<Upload>
        empty="You have uploaded nothing."
        load={(limit, last) => home.api.getUploads({ limit, before: last?.id })}
      >
        {(file, reload) => (
          <UploadEntry key={file.id} file={file}>
            {file.held ? (
              <span class="tag">in use</span>
            ) : (
              <Action
                confirm={`Delete ${file.name}?`}
                onClick={() =>
                  home.api.deleteUpload({ fileId: file.id }).then(reload).then(reloadUsage)
                }
              >
                Delete
              </Action>
            )}
          </UploadEntry>
        )}
      </Paged>
    </>
  );
}
