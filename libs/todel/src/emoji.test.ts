import { normaliseEmoji } from './emoji';

const IS_STANDARD = new RegExp('^\\p{RGI_Emoji}$', 'v');

it("spells every single emoji as Unicode's own list does", () => {
  const all = Array.from({ length: 0x20000 }, (_, code) => String.fromCodePoint(code))
    // Matching against the whole list is slow, so it sees only likely ones.
    .filter((character) => /\p{Emoji}/u.test(character))
    .flatMap((character) => [character, `${character}\ufe0f`])
    .filter((text) => IS_STANDARD.test(text) && !/\p{EMod}/u.test(text));
  expect(all.length).toBeGreaterThan(1300);
  for (const emoji of all) {
    const [bare] = emoji;
    expect([bare, `${bare}\ufe0f`, `${bare}\ufe0e`].map(normaliseEmoji)).toEqual([
      emoji,
      emoji,
      emoji,
    ]);
  }
});

it.each(['1️⃣', '🏳️‍🌈', '🏳️‍⚧️', '❤️‍🔥', '☝🏽', '🕵️‍♀️', '🕵🏿‍♀️', '👁️‍🗨️', '👩🏻‍❤️‍💋‍👨🏼', '🇯🇵', '🏴󠁧󠁢󠁳󠁣󠁴󠁿'])(
  'restores %s from a spelling without selectors',
  (emoji) => {
    expect(emoji).toMatch(IS_STANDARD);
    expect(normaliseEmoji(emoji.replaceAll('\ufe0f', ''))).toBe(emoji);
  },
);

it.each(['', '1', '12', 'a', '👍👍', '\ufe0f'])('takes %j for no emoji', (text) => {
  expect(normaliseEmoji(text)).toBeUndefined();
});
