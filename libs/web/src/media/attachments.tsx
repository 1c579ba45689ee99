import { formatBytes, type Attachment } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { thumbHashToDataURL } from 'thumbhash';
import { EncryptedFile } from '../chat/sealing';
import { client, onRecovery } from '../store/session';
import { Icon } from '../ui/icon';
import { Picture } from '../ui/picture';
import { boxOf } from './box';
import { Lightbox } from './lightbox';

interface Props {
  attachment: Attachment;
  /** The grid then gives it its size. */
  isTile?: boolean;
  onOpen?: () => void;
}

/** Few browsers show HEIC, so it is offered as a file. */
const isPhoto = ({ file, content_type = '', encryption }: Attachment): boolean =>
  (encryption ? content_type.startsWith('image/') : file.metadata.type === 'IMAGE') &&
  !content_type.startsWith('image/hei');

const sizeOf = ({ attachment: { file }, isTile }: Props) =>
  'width' in file.metadata && !isTile ? boxOf(file.metadata) : undefined;

function Photo(props: Props): JSX.Element {
  const { file, description } = props.attachment;
  const [isLoaded, setLoaded] = useState(false);
  const hash = 'thumbhash' in file.metadata ? file.metadata.thumbhash : undefined;
  const backgroundImage = useMemo(
    () =>
      hash &&
      `url(${thumbHashToDataURL(Uint8Array.from(atob(hash), (byte) => byte.charCodeAt(0)))})`,
    [hash],
  );
  function open(event: MouseEvent): void {
    if (!props.onOpen || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    props.onOpen();
  }
  return (
    <a
      class="media"
      style={{ ...sizeOf(props), backgroundImage: isLoaded ? undefined : backgroundImage }}
      href={client.fileUrl(file)}
      target="_blank"
      rel="noreferrer"
      onClick={open}
    >
      <Picture
        src={client.fileUrl(file, { size: props.isTile ? 512 : 1024 })}
        alt={description ?? file.name}
        onLoad={() => setLoaded(true)}
      >
        <span class="tag">{file.name}</span>
      </Picture>
    </a>
  );
}

function Player(props: Props & { Tag: 'audio' | 'video' }): JSX.Element {
  const { Tag, attachment } = props;
  const player = useRef<HTMLVideoElement>(null);
  useEffect(() => onRecovery(() => player.current?.error && player.current.load()), []);
  return (
    <Tag
      ref={player}
      class={Tag === 'video' ? 'media' : undefined}
      style={sizeOf(props)}
      src={client.fileUrl(attachment.file)}
      aria-label={attachment.file.name}
      controls
      preload="metadata"
    />
  );
}

export function AttachmentView(props: Props): JSX.Element {
  const { file, spoiler, size, content_type } = props.attachment;
  const [isHidden, setHidden] = useState(spoiler === true);
  if (isHidden)
    return (
      <button
        type="button"
        class="media spoiler"
        style={sizeOf(props)}
        onClick={() => setHidden(false)}
      >
        Show spoiler
      </button>
    );
  if (props.attachment.encryption)
    return <EncryptedFile attachment={props.attachment} isTile={props.isTile} />;
  if (file.metadata.type === 'VIDEO') return <Player {...props} Tag="video" />;
  if (isPhoto(props.attachment)) return <Photo {...props} />;
  return (
    <div class="file">
      <Icon name="file" />
      <a class="grow" href={client.fileUrl(file, { download: true })}>
        <bdi>{file.name}</bdi>
      </a>
      {size !== undefined && <small class="muted">{formatBytes(size)}</small>}
      {content_type?.startsWith('audio/') && <Player {...props} Tag="audio" />}
    </div>
  );
}

export function Attachments({ attachments }: { attachments: Attachment[] }): JSX.Element {
  const [opened, setOpened] = useState<Attachment>();
  const photos = attachments.filter(isPhoto);
  const isGrid = photos.length > 1;
  return (
    <>
      <div class={isGrid ? 'photos' : undefined}>
        {photos.map((photo) => (
          <AttachmentView
            key={photo.file.id}
            attachment={photo}
            isTile={isGrid}
            onOpen={() => setOpened(photo)}
          />
        ))}
      </div>
      {attachments.map(
        (each) => !isPhoto(each) && <AttachmentView key={each.file.id} attachment={each} />,
      )}
      {opened && (
        <Lightbox
          // Paging must not run into a spoiler. What is encrypted has its own, as Effis cannot resize it.
          photos={photos.filter(
            (photo) => !(photo.spoiler || photo.encryption) || photo === opened,
          )}
          first={opened}
          onClose={() => setOpened(undefined)}
        />
      )}
    </>
  );
}
