import { formatBytes, type Attachment } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client } from '../store/session';
import { Dialog } from '../ui/dialogs';
import { Picture } from '../ui/picture';

export function Lightbox({
  photos,
  first,
  onClose,
}: {
  photos: Attachment[];
  first: Attachment;
  onClose: () => void;
}): JSX.Element {
  const [at, setAt] = useState(photos.indexOf(first));
  const { file, description, size } = photos[at] ?? first;
  const move = (step = 0) => setAt((at + step + photos.length) % photos.length);
  return (
    <Dialog
      title={file.name}
      class="lightbox"
      onClose={onClose}
      onKeyDown={({ key }) => move({ ArrowLeft: -1, ArrowRight: 1 }[key])}
    >
      <Picture src={client.fileUrl(file, { size: 2048 })} alt={description ?? file.name}>
        <p class="problem">This picture cannot be shown just now.</p>
      </Picture>
      <div class="row">
        {photos.length > 1 && (
          <>
            <button type="button" onClick={() => move(-1)}>
              Previous
            </button>
            <span role="status">
              {at + 1} of {photos.length}
            </span>
            <button type="button" onClick={() => move(1)}>
              Next
            </button>
          </>
        )}
        <a class="end button" href={client.fileUrl(file, { download: true })}>
          Download {size !== undefined && `(${formatBytes(size)})`}
        </a>
      </div>
    </Dialog>
  );
}
