import { parseMarkdown, plainText, type Embed, type EmbedIn } from '@eludris/todel';
import type * as Revolt from 'stoat-api';

/** Our embeds have one text. A first line in bold is what Revolt has as the title, and it may be a link. */
function splitTitle(content: string): { title?: string; url?: string; description: string } {
  const [first = ''] = content.split('\n', 1);
  const [block] = first.startsWith('**') ? parseMarkdown(first) : [];
  const [bold, more] = block?.type === 'paragraph' ? block.children : [];
  if (bold?.type !== 'strong' || more) return { description: content };
  const [link] = bold.children;
  return {
    title: plainText(first, () => undefined),
    url: link?.type === 'link' && first.startsWith('**[') ? link.url : undefined,
    description: content.slice(first.length + 1),
  };
}

export function textEmbedOf(embed: EmbedIn, convert: (text: string) => string): Revolt.Embed {
  const { description, ...heading } = splitTitle(convert(embed.content));
  return {
    type: 'Text',
    ...heading,
    description: description || undefined,
    icon_url: embed.thumbnail ?? undefined,
    colour: embed.accent_colour ?? undefined,
  };
}

export function embedOf(embed: Embed, convert: (text: string) => string): Revolt.Embed {
  switch (embed.type) {
    case 'CUSTOM':
      return textEmbedOf(embed, convert);
    case 'IMAGE':
      return { ...embed, type: 'Image', size: 'Large' };
    case 'VIDEO':
      return { ...embed, type: 'Video' };
    case 'WEBSITE': {
      const { url, title, description, colour, name, image, image_width, image_height } = embed;
      const size = { width: image_width ?? 0, height: image_height ?? 0, size: 'Preview' } as const;
      const shown = { title, description, colour, site_name: name };
      return {
        type: 'Website',
        url,
        original_url: url,
        ...shown,
        image: image ? { url: image, ...size } : undefined,
      };
    }
    case 'YOU_TUBE_VIDEO': {
      const { url, title, description, video_id: id, timestamp } = embed;
      const special = { type: 'YouTube', id, timestamp: timestamp?.toString() } as const;
      return {
        type: 'Website',
        url,
        original_url: url,
        title,
        description,
        site_name: 'YouTube',
        special,
      };
    }
    case 'SPOTIFY': {
      const { url, title } = embed;
      return { type: 'Website', url, original_url: url, title, site_name: 'Spotify' };
    }
  }
}
