/** The IDs within a text. They are converted in code too, so that a bot reads back what it has sent. */
import type { Id } from '@eludris/todel';
import type { Facts } from './facts';
import { fromUlid, toUlid, ULID } from './ids';

const THEIR_IDS = new RegExp(`(?<=<[@#%])${ULID}(?=>)|(?<=:)${ULID}(?=:)`, 'g');
const MENTIONS = /<(@&|[@#%])(\d{1,15})>/g;
/** Shorter numbers between colons are times of day, and no ID that an instance has made. */
const EMOJI_IDS = /(?<=:)\d{12,15}(?=:)/g;
const EMOJI_NAMES = /(?<=:)[^:\n]{1,64}(?=:)/g;

export const readText = (text: string): string =>
  text.replace(THEIR_IDS, (ulid) => `${fromUlid(ulid) ?? ulid}`);

/** `sphereOf` is asked only if the text may hold the name of an emoji. */
export const textOf = (facts: Facts, text: string, sphereOf: () => Id | null | undefined): string =>
  text
    .replace(
      MENTIONS,
      (_, sign: string, id: string) => `<${sign.replace('@&', '%')}${toUlid(Number(id))}>`,
    )
    .replace(EMOJI_IDS, (id) => toUlid(Number(id)))
    .replace(EMOJI_NAMES, (name) => {
      const sphereId = sphereOf();
      const emoji = sphereId && facts.emojis.get(sphereId)?.find((each) => each.name === name);
      return emoji ? toUlid(emoji.id) : name;
    });
