import Type, { type Static } from 'typebox';
import { Maybe, Nullable } from './schema';

const Colour = Type.Integer({ minimum: 0, maximum: 255 });
const Accent = Type.String({
  pattern: '^#[0-9a-fA-F]{6}$',
  description: 'The colour of the stripe beside it.',
  examples: ['#d63232'],
});
const MaybeText = Nullable(Type.String());

export const EmbedIn = Type.Object(
  {
    content: Type.String({ maxLength: 8192, reportAs: 'embed-{i}.content' }),
    thumbnail: Maybe(Type.String({ maxLength: 1024, reportAs: 'embed-{i}.thumbnail' })),
    color: Maybe(Colour),
    border_colour: Maybe(Colour),
    accent_colour: Maybe(Accent),
  },
  { title: 'EmbedIn' },
);
export type EmbedIn = Static<typeof EmbedIn>;

export const Embed = Type.Union(
  [
    Type.Object({
      type: Type.Literal('CUSTOM'),
      content: Type.String(),
      thumbnail: Type.Optional(Type.String()),
      color: Type.Optional(Colour),
      border_colour: Type.Optional(Colour),
      accent_colour: Type.Optional(Accent),
    }),
    Type.Object({
      type: Type.Enum(['IMAGE', 'VIDEO']),
      url: Type.String(),
      width: Type.Integer(),
      height: Type.Integer(),
    }),
    Type.Object({
      type: Type.Literal('WEBSITE'),
      url: Type.String(),
      name: MaybeText,
      title: MaybeText,
      description: MaybeText,
      colour: MaybeText,
      image: MaybeText,
      image_width: Nullable(Type.Integer()),
      image_height: Nullable(Type.Integer()),
    }),
    Type.Object({
      type: Type.Literal('YOU_TUBE_VIDEO'),
      url: Type.String(),
      title: Type.String(),
      video_id: Type.String(),
      description: MaybeText,
      channel: Type.String(),
      channel_url: Type.String(),
      timestamp: Nullable(Type.Integer()),
    }),
    Type.Object({
      type: Type.Literal('SPOTIFY'),
      url: Type.String(),
      title: Type.String(),
      iframe: Type.String(),
    }),
  ],
  { title: 'Embed' },
);
export type Embed = Static<typeof Embed>;
