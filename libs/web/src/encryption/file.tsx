import { formatBytes, type Attachment } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { boxOf } from '../media/box';
import { client, isPassing, onRecovery } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { saveAs } from '../ui/download';
import { Icon } from '../ui/icon';

/** There is no smaller copy to show, so a larger picture waits for a click. */
const MAX_UNASKED_BYTES = 10_000_000;

function useUrlOf(blob: Blob | undefined): string | undefined {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const made = blob && URL.createObjectURL(blob);
    setUrl(made);
    return () => void (made && URL.revokeObjectURL(made));
  }, [blob]);
  return url;
}

/** The client library has turned every type that could run a script into `application/octet-stream`. */
export function EncryptedFile({
  attachment,
  isTile,
}: {
  attachment: Attachment;
  isTile?: boolean;
}): JSX.Element {
  const { file, description, size = 0, content_type = '' } = attachment;
  const [kind] = content_type.split('/');
  const [isWanted, setWanted] = useState(false);
  const {
    value: blob,
    error,
    reload,
  } = useLoaded(async () => (isWanted ? client.download(attachment) : undefined), isWanted);
  const [url, box, isUnasked] = [
    useUrlOf(blob),
    useRef<HTMLDivElement>(null),
    kind === 'image' && size <= MAX_UNASKED_BYTES,
  ];
  useEffect(
    () => (isPassing(error) || error instanceof TypeError ? onRecovery(reload) : undefined),
    [error],
  );
  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => entries.some((each) => each.isIntersecting) && setWanted(true),
    );
    if (isUnasked && box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, []);

  const style = 'width' in file.metadata && !isTile ? boxOf(file.metadata) : undefined;
  const save = async () => saveAs(file.name, blob ?? (await client.download(attachment)));
  const picture = <img src={url} alt={description ?? file.name} />;
  if (kind === 'image' && (url ?? (isUnasked && !error)))
    return (
      <div ref={box} class="media opened" style={style}>
        {url && (
          <Opens title={file.name} class="quiet" dialogClass="lightbox" label={picture}>
            {() => (
              <>
                <img src={url} alt={description ?? file.name} />
                <div class="row">
                  <Action class="end" onClick={save}>
                    Download ({formatBytes(size)})
                  </Action>
                </div>
              </>
            )}
          </Opens>
        )}
      </div>
    );
  if (url && kind === 'video')
    return <video class="media opened" src={url} aria-label={file.name} controls />;
  return (
    <div class="file">
      <Icon name="file" />
      <Action class="link" onClick={save}>
        <bdi>{file.name}</bdi>
      </Action>
      <small class="muted">{formatBytes(size)}</small>
      {kind !== 'application' && !url && (
        <Action onClick={() => (isWanted ? reload() : setWanted(true))}>
          {isWanted && !error ? 'Opening…' : 'Open'}
        </Action>
      )}
      {url && <audio src={url} aria-label={file.name} controls />}
      <Problem error={error} />
    </div>
  );
}
