/** A flag, a keycap, or pictographs joined into one. Unlike a list, this admits emoji yet to come. */
const ONE_EMOJI =
  /^(?:\p{RI}{2}|[#*\d]\uFE0F\u20E3|\p{ExtPict}(?:\uFE0F|\p{EMod}|[\u{E0020}-\u{E007F}]|\u200D\p{ExtPict}){0,10})$/u;

/**
 * The spelling that Unicode calls fully qualified. Keyboards differ in where they put U+FE0F, which
 * asks for the coloured form. Gives nothing for text that is not one emoji.
 */
export function normaliseEmoji(text: string): string | undefined {
  const emoji = text
    .replace(/\uFE0E|\uFE0F/g, '')
    .replace(/(?!\p{Emoji_Presentation})\p{Emoji}(?!\p{EMod})/gu, '$&\uFE0F');
  return ONE_EMOJI.test(emoji) ? emoji : undefined;
}
