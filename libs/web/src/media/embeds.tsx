import type { Embed } from '@eludris/client';
import type { JSX } from 'preact';
import { Markdown, SafeLink } from '../chat/markdown';
import { routeIn } from '../store/links';
import type { Place } from '../store/lookup';
import { Picture } from '../ui/picture';
import { proxied } from '../ui/pieces';
import { boxOf } from './box';

const Thumbnail = ({ url }: { url: string | null | undefined }) =>
  url ? <Picture src={proxied(url)} alt="" /> : null;

export function EmbedView({ embed, place }: { embed: Embed; place: Place }): JSX.Element | null {
  if (embed.type === 'CUSTOM')
    return (
      <div class="embed" style={{ borderLeftColor: embed.accent_colour }}>
        <Markdown text={embed.content} place={place} />
        <Thumbnail url={embed.thumbnail} />
      </div>
    );
  if ('width' in embed) {
    const media = { class: 'media', style: boxOf(embed), src: proxied(embed.url) };
    return embed.type === 'IMAGE' ? (
      <Picture {...media} alt={embed.url} />
    ) : (
      <video {...media} controls preload="none" />
    );
  }
  if (routeIn(embed.url)) return null;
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
