/** Accents, the vowel points of Hebrew, Arabic and Syriac, Arabic's stretching and Devanagari's dot. */
const OPTIONAL_MARKS =
  '[\\p{Mn}&&[\\u0300-\\u036f\\u0483-\\u0487\\u0591-\\u05c7\\u0610-\\u074a\\u08ca-\\u08ff\\u093c\\u1ab0-\\u1aff\\u1dc0-\\u1dff\\u20d0-\\u20ff\\ufe20-\\ufe2f]]\\p{Me}\\u0640';

/** The non-joiner stays, as it parts a Persian word from its affixes. */
const INVISIBLE = '[\\p{Default_Ignorable_Code_Point}--\\u200c]';

// eslint-disable-next-line no-misleading-character-class -- each mark is meant to match alone
const IGNORED = new RegExp(`[${OPTIONAL_MARKS}${INVISIBLE}]`, 'gv');

/** No language piles up more, and sorting a pile takes quadratic time. */
const PILED_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;

/** Letters that people type for each other, and that Unicode does not take apart. */
const PLAIN_LETTERS: Record<string, string> = {
  ...{ æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ħ: 'h', ς: 'σ' },
  ...{ '\u0671': '\u0627', '\u0629': '\u0647', '\u06a9': '\u0643' }, // Alef, teh marbuta, kaf
  ...{ '\u0649': '\u064a', '\u06cc': '\u064a' }, // Yeh
  ...{ '\u05da': '\u05db', '\u05dd': '\u05de', '\u05df': '\u05e0' }, // Hebrew's final forms
  ...{ '\u05e3': '\u05e4', '\u05e5': '\u05e6' },
};
const VARIANT_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'gu');

/** Gives all the spellings that a search takes for the same one spelling. */
export function fold(text: string): string {
  if (/^\p{ASCII}*$/u.test(text)) return text.toLowerCase();
  return (
    text
      // These end a word, and would else vanish or turn into letters of it.
      .replace(/[\u200b™℠№]/g, ' $& ')
      .replace(PILED_MARKS, '$1')
      .normalize('NFKD')
      .replace(IGNORED, '')
      // The way through upper case folds ß, ẞ and ss together, and ı, I and i.
      .toLowerCase()
      .toUpperCase()
      .toLowerCase()
      .replace(VARIANT_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter)
      .normalize()
  );
}
