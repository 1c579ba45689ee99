import { create as contentDisposition } from 'content-disposition';

export type Disposition = 'inline' | 'attachment';

/** Types in which a browser runs nothing. It may show them, or at worst saves them. */
const PASSIVE = new RegExp(
  '^(image/(?!.*xml)|audio/|video/|font/|text/(plain|css|csv|markdown|vtt)\\b|' +
    'application/(octet-stream|json|ogg|zip|gzip)\\b)',
);

/** Headers that say what a file is, and keep it from running on our origin. */
export function contentHeaders(
  contentType: string,
  name: string,
  disposition: Disposition,
): Record<string, string> {
  const isPassive = PASSIVE.test(contentType);
  const header = contentDisposition(name, { type: isPassive ? disposition : 'attachment' });
  return {
    'Content-Type': contentType,
    // The library leaves a simple name bare, but Eludris clients know only the quoted form.
    'Content-Disposition': header.replace(/^(\w+; filename=)([^";]+)/, '$1"$2"'),
    ...(!isPassive && { 'Content-Security-Policy': "default-src 'none'; sandbox" }),
  };
}
