import type { Attachment, Embed } from '@eludris/client';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { thumbHashToDataURL } from 'thumbhash';
import { client } from '../store/session';
import { proxied } from '../ui/pieces';
import { Markdown, SafeLink } from './markdown';

const MAX_WIDTH = 420;
const MAX_HEIGHT = 300;

/** Reserves the room before anything loads, so that the page does not jump. */
const boxOf = ({ width, height }: { width: number; height: number }): Record<string, string> => ({
  width: `${Math.min(width, MAX_WIDTH, (MAX_HEIGHT * width) / height)}px`,
  aspectRatio: `${width} / ${height}`,
});

export function AttachmentView({
  attachment: { file, description, spoiler },
}: {
  attachment: Attachment;
}): JSX.Element {
  const { metadata, name } = file;
  const [isHidden, setHidden] = useState(spoiler === true);
  const [stage, setStage] = useState<'loading' | 'shown' | 'broken'>('loading');
  const hash = 'thumbhash' in metadata ? metadata.thumbhash : undefined;
  const backgroundImage = useMemo(
    () =>
      hash &&
      `url(${thumbHashToDataURL(Uint8Array.from(atob(hash), (byte) => byte.charCodeAt(0)))})`,
    [hash],
  );
  const box = 'width' in metadata ? boxOf(metadata) : undefined;

  if (isHidden)
    return (
      <button type="button" class="media spoiler" style={box} onClick={() => setHidden(false)}>
        Show spoiler
      </button>
    );
  if (metadata.type === 'VIDEO')
    return (
      <video
        class="media"
        style={box}
        src={client.fileUrl(file)}
        aria-label={name}
        controls
        preload="metadata"
      />
    );
  if (metadata.type !== 'IMAGE' || stage === 'broken')
    return (
      <a class="file" href={client.fileUrl(file, { download: true })}>
        {name}
      </a>
    );
  return (
    <a
      class="media"
      style={{ ...box, backgroundImage: stage === 'loading' ? backgroundImage : undefined }}
      href={client.fileUrl(file)}
      target="_blank"
      rel="noreferrer"
    >
      <img
        src={client.fileUrl(file, { size: 1024 })}
        alt={description ?? name}
        loading="lazy"
        onLoad={() => setStage('shown')}
        onError={() => setStage('broken')}
      />
    </a>
  );
}

const Thumbnail = ({ url }: { url: string | null | undefined }) =>
  url ? <img src={proxied(url)} alt="" loading="lazy" /> : null;

export function EmbedView({ embed }: { embed: Embed }): JSX.Element {
  if (embed.type === 'CUSTOM')
    return (
      <div class="embed" style={{ borderLeftColor: embed.accent_colour }}>
        <Markdown text={embed.content} />
        <Thumbnail url={embed.thumbnail} />
      </div>
    );
  if ('width' in embed) {
    const media = { class: 'media', style: boxOf(embed), src: proxied(embed.url) };
    return embed.type === 'IMAGE' ? (
      <img {...media} alt={embed.url} loading="lazy" />
    ) : (
      <video {...media} controls preload="none" />
    );
  }
  // Never the provider's iframe, which would be a request to the outside.
  const source =
    embed.type === 'WEBSITE' ? embed.name : embed.type === 'SPOTIFY' ? 'Spotify' : embed.channel;
  return (
    <div class="embed">
      <div>
        <small class="muted">{source}</small>
        <SafeLink href={embed.url}>{embed.title || embed.url}</SafeLink>
        {'description' in embed && <p class="clamp">{embed.description}</p>}
      </div>
      <Thumbnail url={'image' in embed ? embed.image : null} />
    </div>
  );
}
