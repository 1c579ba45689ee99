import fc from 'fast-check';
import { escapeMarkdown, inlinesOf, mentionsIn, parseMarkdown, previewUrlsIn } from './index';

/** Text as it is, and anything else as `type(what is in it)`. */
const sketch = (nodes, separator = '') =>
  nodes
    .map((node) => {
      if (node.type === 'text') return node.text;
      if (node.type === 'paragraph') return sketch(node.children);
      if (node.type === 'quote') return `quote(${sketch(node.children, ' ¶ ')})`;
      if (node.type === 'list')
        return `list(${node.items.map((item) => `${item.number ?? '•'} ${sketch(item.children, ' ¶ ')}`).join('; ')})`;
      if (node.type === 'link') return `link(${sketch(node.children)} → ${node.url})`;
      if (node.type === 'time') return `time(${node.at} ${node.style})`;
      return `${node.type}(${node.children ? sketch(node.children) : (node.text ?? node.id)})`;
    })
    .join(separator);
const read = (text) => sketch(parseMarkdown(text), ' ¶ ');

it.each([
  '2024. what a year',
  '100) of them',
  '¯\\_(ツ)_/¯',
  '¯\\_(ツ)_/¯ and _/¯ and ¯\\_( ͡° ͜ʖ ͡°)_/¯',
  'snake_case_name and __init',
  '2*3*4 = 24 * 1 * 1',
  'C:\\Users\\ada \\o/',
  '>.< and\n>5 of them',
  '#hashtag\n-5 degrees\n---',
  'a || b',
  'items[0](x) and [one](javascript:alert(1))',
  '<b>&amp;</b> <@ada> <t:soon>',
  'one\n\n\n    two',
  'http:// and www. and `',
  '~5 to ~10, ****',
])('shows %j as it was typed', (text) => expect(read(text)).toBe(text));

it.each([
  ['*a* _b_ **c** __d__ ~~e~~', 'emphasis(a) emphasis(b) strong(c) strong(d) strike(e)'],
  [
    '***a*** ***b** c* **d *e***',
    'strong(emphasis(a)) emphasis(strong(b) c) strong(d emphasis(e))',
  ],
  ['**「太字」**です', 'strong(「太字」)です'],
  ['\\*a\\* ¯\\\\\\_(ツ)\\_/¯', '*a* ¯\\_(ツ)_/¯'],
  ['`*a*` `` `b` ``', 'code(*a*) code(`b`)'],
  ['> quoted\nmy answer', 'quote(quoted) ¶ my answer'],
  ['> a\r\n> > b\r\n>c', 'quote(a ¶ quote(b) ¶ c)'],
  ['# Title\ntext', 'heading(Title) ¶ text'],
  ['3. a\n7) b\n   - c\n- d\nafter', 'list(3 a; 7 b ¶ list(• c)) ¶ list(• d) ¶ after'],
  ['```js\n# a\n\n```\nb', 'codeBlock(# a\n) ¶ b'],
  ['```let a = 1;\nlet b = 2;``` so', 'codeBlock(let a = 1;\nlet b = 2;) ¶ so'],
  ['see ```\n- a\n``` ok', 'see code(- a) ok'],
  ['<@5> in <#6> at <t:7> <t:-8:R>', 'user(5) in channel(6) at time(7000 f) time(-8000 R)'],
  ['[**a** [b]](https://x.example "c")', 'link(strong(a) [b] → https://x.example)'],
  ['![](https://x.example)', 'link(https://x.example → https://x.example)'],
  ['_ada@x.example_', 'emphasis(link(ada@x.example → mailto:ada@x.example))'],
  ['||secret||', 'spoiler(secret)'],
  ['> ||secret||', 'quote(spoiler(secret))'],
  ['||one\n\n- two\n> three||\n- four', 'spoiler(one\n\n- two\n> three) ¶ list(• four)'],
  ['*a ||b* c||', '*a spoiler(b* c)'],
  ['**a || b**', 'strong(a || b)'],
  ['a || b\n```\nc || d\n```', 'a || b ¶ codeBlock(c || d)'],
])('reads %j', (text, expected) => expect(read(text)).toBe(expected));

const URL = 'https://site.example';

it.each([
  ['[fox](URL/Fox_(animal))', 'URL/Fox_(animal)'],
  ['URL/Fox_(animal), URL/Fox_(animal)', 'URL/Fox_(animal)'],
  ['[URL/a](URL/a)', 'URL/a'],
  ['(See URL/a.)', 'URL/a'],
  ['[see URL/a?b[]=1]', 'URL/a?b[]=1'],
  ['请看URL/a。', 'URL/a'],
  ['请看URL这个网站', 'URL'],
  ['「URL/wiki/C言語」、です', 'URL/wiki/C言語'],
  ['«URL/a» “URL/a” URL/a… URL/a؟', 'URL/a'],
  ['**URL/a_b_c**! ~~URL/a_b_c~~', 'URL/a_b_c'],
  [
    'https://例え.テスト/ and https://www.bücher.example',
    'https://例え.テスト/',
    'https://www.bücher.example',
  ],
  ['www.site.example/a', 'https://www.site.example/a'],
  ['`URL` and\n```\nURL\n```'],
  ['<URL> [a](<URL>) ||URL||'],
])('previews what %j links to', (text, ...urls) => {
  const filled = (each) => each.replaceAll('URL', URL);
  expect(previewUrlsIn(filled(text))).toEqual(urls.map(filled));
});

it('still links a URL that is to have no preview', () => {
  expect(read(`<${URL}>`)).toBe(`link(${URL} → ${URL})`);
});

it('finds mentions everywhere but in code and behind a backslash', () => {
  const text = '<@1> `<@2>` \\<@3> **<@4>** <@1>\n```\n<@5>\n```\n> - ||<@6>|| \\\\<@7>';
  expect(mentionsIn(text)).toEqual([1, 4, 6, 7]);
});

const PIECES = [...'*_~|`\\[]()<>#-. \n1a', '||', '```', '<@1>', '> ', '- ', `](${URL})`];
const markup = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 40, size: 'max' })
  .map((all) => all.join(''));
const withoutSpace = (text) => text.replace(/\s/g, '');
const shown = (nodes) =>
  nodes
    .map((node) =>
      node.type === 'text' ? node.text : node.type === 'link' ? shown(node.children) : '�',
    )
    .join('');

it('shows escaped text as it was', () => {
  fc.assert(
    fc.property(markup, (text) => {
      const nodes = inlinesOf(parseMarkdown(escapeMarkdown(text)));
      expect(withoutSpace(shown(nodes))).toBe(withoutSpace(text));
    }),
    { numRuns: 3000 },
  );
});

it('loses no word, whatever stands around it', () => {
  fc.assert(
    fc.property(markup, markup, (before, after) => {
      expect(JSON.stringify(parseMarkdown(`${before} wörd ${after}`))).toContain('wörd');
    }),
    { numRuns: 3000 },
  );
});

const depthOf = (value) =>
  typeof value === 'object'
    ? 1 + Object.values(value).reduce((most, each) => Math.max(most, depthOf(each)), 0)
    : 0;

// In quadratic time, these would take hours.
it.each([
  '**a* ',
  '*a _b ',
  '> ',
  '- ',
  '[',
  '[a](',
  '`` `',
  '||a\n- ',
  'a_',
  `[${URL}](${URL}) `,
  '<https://',
  '*a **b* c** ',
])('reads the longest message of nothing but %j, to a bounded depth', (piece) =>
  expect(depthOf(parseMarkdown(piece.repeat(1_000_000 / piece.length)))).toBeLessThan(60),
);
