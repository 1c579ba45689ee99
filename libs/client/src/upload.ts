import type { FileBucket, Id } from '@eludris/todel';
import { answerOf, type Answer } from './rest';

export interface UploadOptions {
  name?: string;
  bucket?: FileBucket;
  /**
   * By default an attachment is as public as the place that it is sent to. With `true` it always
   * needs its `key`, and with `false` it is public for good.
   */
  private?: boolean;
  /** The file then goes when nothing holds it any more, or after a day if nothing ever does. */
  transient?: boolean;
  /** The channel that it is for, or the sphere for a post. If that is encrypted, so is the file. */
  channelId?: Id;
  onProgress?: (fraction: number) => void;
}

/** Browsers report an upload's progress only this way. */
function withXhr(
  url: string,
  headers: Record<string, string>,
  form: FormData,
  { onProgress }: UploadOptions,
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', url);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total);
    request.onload = () =>
      resolve({
        status: request.status,
        header: (name) => request.getResponseHeader(name),
        text: request.responseText,
      });
    request.onerror = () => reject(new Error('The upload failed'));
    request.send(form);
  });
}

async function withFetch(
  url: string,
  headers: Record<string, string>,
  form: FormData,
  size: number,
  { onProgress }: UploadOptions,
) {
  const encoded = new Response(form);
  let sent = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      controller.enqueue(chunk);
      onProgress?.(Math.min(1, (sent += chunk.length) / size));
    },
  });
  const request = {
    method: 'POST',
    headers: { ...headers, 'Content-Type': encoded.headers.get('Content-Type') ?? '' },
    body: encoded.body?.pipeThrough(counter),
    duplex: 'half',
  };
  return answerOf(await fetch(url, request));
}

export function sendFile(
  url: string,
  headers: Record<string, string>,
  file: Blob,
  options: UploadOptions,
): Promise<Answer> {
  const form = new FormData();
  for (const flag of ['private', 'transient'] as const)
    if (options[flag] !== undefined) form.append(flag, String(options[flag]));
  form.append('file', file, options.name ?? ((file as Partial<File>).name || 'attachment'));
  return 'XMLHttpRequest' in globalThis
    ? withXhr(url, headers, form, options)
    : withFetch(url, headers, form, file.size, options);
}
