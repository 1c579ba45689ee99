const COMMON = `the I to a you it and is that of in for this on have but with was not so just be my
  we what can like are do if they at one about all there out get know think will up when how good
  now time would people see some really new work then been going still need make way did today here
  thanks right back want because could first also well much after maybe server game night`.split(
  /\s+/,
);
const SYLLABLES = 'ba con de er fi gra in ka lo men ni or pre ra sta ti un ver wo zy'.split(' ');
const VOCABULARY = 20_000;

let state = 1;
/** The Park-Miller generator, so that every run has the same data. */
export const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;

/** The nth most common word is used about 1/n as often as the first, as in any language. */
function word(): string {
  const rank = Math.floor(VOCABULARY ** random()) - 1;
  return (
    COMMON[rank] ?? rank.toString(20).replace(/./g, (digit) => SYLLABLES[parseInt(digit, 20)] ?? '')
  );
}

/** From 3 to 18 words. */
export const sentence = (): string =>
  `${Array.from({ length: 3 + Math.floor(random() * 16) }, word).join(' ')}.`;
