import { decodeHtml } from './html-encoding';

const SCRIPT = `<script>${'x'.repeat(3000)}; "<meta charset=koi8-r>"</script><!-- <meta charset=big5> -->`;

it.each([
  ['windows-1252 in the header', 'windows-1252', '', 'It\x92s 5 \x80', 'It’s 5 €'],
  ['Latin-1, which means the same', 'iso-8859-1', '', 'It\x92s', 'It’s'],
  [
    'a label after a long script',
    undefined,
    `${SCRIPT}<meta charset="gb2312">`,
    '\xc4\xe3\xba\xc3',
    '你好',
  ],
  [
    'the older label',
    undefined,
    '<meta http-equiv=Content-Type content="text/html; charset=Shift_JIS">',
    '\x93\xfa\x96\x7b',
    '日本',
  ],
  ["Windows's Korean", 'ks_c_5601-1987', '', '\x8c\x63', '똠'],
  ['a header that overrules the page', 'windows-1251', '<meta charset=utf-8>', '\xe4\xe0', 'да'],
  [
    'a header that names nothing',
    'none',
    '<meta charset=bogus><meta charset=koi8-r>',
    '\xc4\xc1',
    'да',
  ],
  ['a byte-order mark that overrules the header', 'windows-1252', '\xef\xbb\xbf', '\xc3\xa9', 'é'],
  ['a page that wrongly claims UTF-16', undefined, '<meta charset=utf-16>', '\xc3\xa9', 'é'],
  ['an XML declaration', undefined, '<?xml version="1.0" encoding="ISO-8859-2"?>', '\xb3', 'ł'],
  ['UTF-8 without a label', undefined, '', '\xc3\xa9', 'é'],
  ['anything else without a label', undefined, '', 'caf\xe9', 'café'],
])('reads %s', (_case, declared, head, title, expected) => {
  const page = Buffer.from(`${head}<title>${title}</title>`, 'latin1');
  expect(decodeHtml(page, declared)).toContain(`<title>${expected}</title>`);
});
