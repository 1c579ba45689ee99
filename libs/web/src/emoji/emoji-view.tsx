import type { ReactionEmoji } from '@eludris/client';
import type { JSX } from 'preact';
import { client } from '../store/session';
import { Picture } from '../ui/picture';

export const asText = ({ type, emoji }: ReactionEmoji): string =>
  type === 'UNICODE' ? emoji : `:${emoji.name}:`;

export const EmojiView = ({ emoji }: { emoji: ReactionEmoji }): JSX.Element =>
  emoji.type === 'UNICODE' ? (
    <>{emoji.emoji}</>
  ) : (
    <Picture
      class="emoji"
      src={client.fileUrl({ bucket: 'emojis', id: emoji.emoji.file_id }, { size: 64 })}
      alt={asText(emoji)}
      title={asText(emoji)}
    >
      {asText(emoji)}
    </Picture>
  );
