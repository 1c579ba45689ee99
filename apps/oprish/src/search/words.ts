/** Cuts folded text into what can be searched for. */

/** In these scripts, and in Korean with its attached particles, spaces do not mark off words. */
const UNSPACED_SCRIPTS = (
  'Han Hiragana Katakana Bopomofo Hangul Yi Thai Lao Khmer Myanmar Tibetan ' +
  'Tai_Le New_Tai_Lue Tai_Tham Tai_Viet Javanese Balinese'
).split(' ');

const LETTER = '[\\p{L}\\p{N}\\p{M}]';
/** The last few are Japanese, though Unicode gives them no script. */
const UNSPACED = `[${UNSPACED_SCRIPTS.map((name) => `\\p{sc=${name}}`).join('')}\\u3006\\u3031-\\u3035\\u3099\\u309a\\u30fc]`;
const SPACED = `[${LETTER}--${UNSPACED}]`;
const TOKEN = new RegExp(
  `([${LETTER}&&${UNSPACED}]+)|${SPACED}+(?:\\u200c+${SPACED}+)*|\\p{RI}{2}|\\p{ExtPict}`,
  'gv',
);

/** `words` count as wholes, emoji among them. Any part of one of the `runs` may be a word. */
export function tokensIn(folded: string): { words: string[]; runs: string[] } {
  const words: string[] = [];
  const runs: string[] = [];
  for (const [token, run] of folded.matchAll(TOKEN)) (run ? runs : words).push(token);
  return { words, runs };
}

export const joined = (word: string): string => word.replaceAll('\u200c', '');

/** The conjunctions, prepositions and articles that Arabic and Hebrew put in front of a word. */
const PROCLITICS = /^(?:[وف]?(?:[بكل]?(?:ال)?|لل)|ו?(?:כ?ש)?[בכלמ]?ה?)$/u;
const LONGEST_PROCLITICS = 5;
/** Arabic's attached pronouns. */
const ENCLITIC = /^(.{3,}?)(?:هما|كما|ها|هم|هن|كم|كن|نا|ه|ك|ي)$/u;
const LATIN_OR_NOT = /[\p{sc=Latin}\d]+|[^\p{sc=Latin}\d\u200c]+/gu;

function withoutParticles(word: string): string[] {
  const forms = [word];
  for (let cut = 1; cut <= Math.min(LONGEST_PROCLITICS, word.length - 2); cut++) {
    const front = word.slice(0, cut);
    if (!PROCLITICS.test(front)) continue;
    forms.push(word.slice(cut));
    // This preposition swallows the article's first letter.
    if (front.endsWith('لل')) forms.push(`ال${word.slice(cut)}`);
  }
  return forms.flatMap((form) => {
    const stem = ENCLITIC.exec(form)?.[1];
    // The feminine ending is written differently in front of a pronoun.
    return stem ? [form, stem, stem.replace(/ت$/u, 'ه')] : [form];
  });
}

/** The words by which a written word is found: itself, its parts, and those without particles. */
export function formsOf(word: string): string[] {
  if (/^[a-z\d]+$/.test(word)) return [word];
  return [...new Set([joined(word), ...(word.match(LATIN_OR_NOT) ?? [])])].flatMap(
    withoutParticles,
  );
}
