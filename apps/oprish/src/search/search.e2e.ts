import { join } from 'node:path';
import {
  eventually,
  invalidField,
  isDeployed,
  ok,
  prepareInstance,
  startInstance,
  startWebsite,
  tempFolder,
  TestUser,
} from '@eludris/testing';
import { DELETED_USER_ID, PERMISSIONS } from '@eludris/todel';

let instance, ada, bo;
beforeAll(async () => {
  instance = await startInstance({
    settings: { oprish: { message_limit: 100_000 }, outbound: { allow: ['127.0.0.1'] } },
  });
  [ada, bo] = [await instance.signUp(), await instance.signUp()];
});

const ask = (user, place, query) =>
  user.get(`${place}/search?${new URLSearchParams({ limit: 100, ...query })}`);
const idsFound = async (...args) => (await ok(ask(...args))).map(({ id }) => id);

const BACKLOG = `select (select count(*) from search_changes) +
  (select count(*) from messages, search_state where messages.id > indexed_to) as n`;
const indexed = (of = instance) =>
  eventually(async () => expect(await of.query(BACKLOG)).toEqual([{ n: 0 }]));

/** Runs a check while no process may index, and again when all is indexed. */
async function beforeAndAfterIndexing(prepare, check) {
  const hold = (ms) =>
    instance.query(`update search_state set holder = 'test', held_until = ${Date.now() + ms}`);
  await hold(25_000);
  await prepare();
  await check();
  await hold(0);
  await indexed();
  await check();
}

/** Stores messages 1 to `count` in an instance that has none. The SQL may use their number, `seq`. */
function seed(target, count, { channel, author, content }) {
  const numbers = isDeployed
    ? `seq_1_to_${count}`
    : `(with recursive n(seq) as (select 1 union all select seq + 1 from n where seq < ${count}) select seq from n)`;
  return target.query(`insert into messages (id, channel_id, author_id, content)
    select seq, ${channel}, ${author}, ${content} from ${numbers}`);
}

const LONG_RUN = `${'あ'.repeat(9998)}東西南北${'あ'.repeat(100)}`;
/** A message, the queries that find it, and those that do not. A final * asks for prefixes. */
const WORDINGS = [
  [
    'The Café is open',
    ['CAFE', 'open the', '+cafe* -open "is" (', 'c*', 'ca*', 'caf op*'],
    ['caf', 'afe*', 'open shut', "'; --"],
  ],
  ['pineapple 7', ['pine*', 'pineapple*', '7'], ['pine', 'pineapples*']],
  [
    '내일 회의는 없어요',
    ['회의', '회의는', '내일 회의', '회의'.normalize('NFD')],
    ['의회', '회의가'],
  ],
  ['日本に行く', ['日本', '行', '本に行', '日本*'], ['本日', '日本語']],
  ['東京と京都', ['京都 東京'], ['東京都']],
  ['ｺｰﾋｰとパン', ['コーヒー', 'パン'], ['バン', 'コヒ']],
  ['𠮷野家', ['𠮷', '𠮷野'], ['吉']],
  ['ฉันชอบกินข้าวผัด', ['ข้าว', 'ชอบ'], ['ขาว', 'บอช']],
  ['ខ្ញុំស្រឡាញ់អ្នក ຂ້ອຍຮັກເຈົ້າ မင်္ဂလာပါ', ['ស្រឡាញ់', 'ຮັກ', 'မင်္ဂလာ'], []],
  ['新しいiPhone15を買った, Google에서', ['iphone15', 'iPhone15を', 'google', '買'], ['phone']],
  ['KAPI AÇIK İstanbul’da', ['kapı', 'açık', 'istanbul'], []],
  ['Die Straße ist zu', ['STRASSE', 'STRAẞE', 'straß*'], ['strase']],
  ['ΟΔΟΣ ﬁn Ｗｉｄｅ Привет ЁЖ', ['οδός', 'οδοσ', 'fin', 'wide', 'привет', 'еж'], []],
  ['Łódź Tiếng Việt Đà soft\u00adware Brand™', ['lodz', 'tieng viet da', 'software', 'brand'], []],
  ['قَرَأْتُ وَالكِتَـــابَ لمدرستها', ['قرات', 'كتاب', 'الكتاب', 'مدرسة'], ['تاب']],
  ['שָׁלוֹם ובבית וGoogle', ['שלום', 'בית', 'google'], ['לו']],
  ['کتاب\u200cها', ['کتاب', 'کتابها', 'كتاب'], []],
  ['किताब ज़रूर', ['किताब', 'जरूर'], ['कताब']],
  ['done🎉 ❤️ 👍🏽 🇫🇷🇪🇸', ['🎉', 'done', '❤', '👍', '🇪🇸'], ['🇷🇪']],
  ['x'.repeat(200), ['x'.repeat(200), `${'x'.repeat(40)}*`], ['x'.repeat(199)]],
  [`${'filler '.repeat(1428)}straddling end`, ['straddling', 'filler end'], ['stra', 'ddling']],
  [LONG_RUN, ['東西南北'], []],
  [{ embeds: [{ content: 'pipeline zebra failed' }] }, ['zebra'], ['custom', 'content']],
  [
    { content: 'one', embeds: [{ content: 'two' }, { content: 'three' }] },
    ['one two three'],
    ['twothree'],
  ],
];

it('finds words in every kind of script, the same before and after they are indexed', async () => {
  const { general } = await ada.createSphere({}, bo);
  const ids = [];
  await beforeAndAfterIndexing(
    async () => {
      for (const [text] of WORDINGS)
        ids.push(
          (await ada.say(general, text, typeof text === 'string' ? {} : { content: null, ...text }))
            .id,
        );
    },
    async () => {
      const wrong = [];
      for (const [at, [, hits, misses]] of WORDINGS.entries()) {
        for (const query of [...hits, ...misses]) {
          const found = await idsFound(bo, `/channels/${general}`, {
            query,
            prefix: query.endsWith('*'),
          });
          if (found.includes(ids[at]) !== hits.includes(query)) wrong.push(query);
        }
      }
      expect(wrong).toEqual([]);
    },
  );
});

it('follows edits and deletions at once, and then keeps nothing of the old text', async () => {
  const { general } = await ada.createSphere({}, bo);
  const [place, M] = [`/channels/${general}`, `/channels/${general}/messages`];
  const replies = await Promise.all(
    ['alpha', 'beta', 'gamma', 'delta'].map((word, n) =>
      ada.post(M, { content: `crowd secret${word}`, reference: n === 3 ? 5 : null }),
    ),
  );
  const [edited, deleted, kept] = replies.map(({ body }) => body.id);
  await indexed();
  const stored = async (word) =>
    (
      await instance.query(`select term from search_postings where term = '${word}'
      union all select terms from search_entries where terms like '%${word}%'`)
    ).length;
  expect(await stored('secretalpha')).toBe(2);

  await beforeAndAfterIndexing(
    async () => {
      await ok(ada.patch(`${M}/${edited}`, { content: 'alone' }));
      await ok(ada.delete(`${M}/${deleted}`));
    },
    async () => {
      expect(await idsFound(bo, place, { query: 'crowd' })).toEqual([kept]);
      expect(await idsFound(bo, place, { query: 'alone' })).toEqual([edited]);
    },
  );
  expect([await stored('secretalpha'), await stored('secretbeta')]).toEqual([0, 0]);
});

it('searches the channels of a sphere that the caller may read, with filters', async () => {
  const { id, general } = await ada.createSphere({}, bo);
  const sphere = `/spheres/${id}`;
  const channel = (name) => ada.make(`${sphere}/channels`, { name, type: 'TEXT' });
  const [open, hidden, noHistory] = [
    await channel('open'),
    await channel('hidden'),
    await channel('live'),
  ];
  await ok(
    ada.put(`/channels/${hidden}/permissions/default`, {
      allow: 0,
      deny: PERMISSIONS.ViewChannel,
    }),
  );
  await ok(
    ada.put(`/channels/${noHistory}/permissions/default`, {
      allow: 0,
      deny: PERMISSIONS.ReadMessageHistory,
    }),
  );
  let first, reply, withFile, secret, live;

  await beforeAndAfterIndexing(
    async () => {
      const attachments = [{ file_id: await ada.uploadImage('attachments') }];
      first = await ada.say(general, 'plum one');
      reply = await bo.say(general, 'plum two', { reference: first.id });
      withFile = await ada.say(open, 'plum three', { attachments });
      [secret, live] = [await ada.say(hidden, 'plum four'), await ada.say(noHistory, 'plum five')];
      await ada.say((await ada.createSphere({}, bo)).general, 'plum elsewhere');
    },
    async () => {
      expect((await ask(bo, sphere, { query: 'plum' })).body).toEqual([withFile, reply, first]);
      for (const [user, place, query, expected] of [
        [ada, sphere, { query: 'plum' }, [live, secret, withFile, reply, first]],
        [bo, sphere, { query: 'plum', limit: 1 }, [withFile]],
        [bo, sphere, { query: 'plu', prefix: true, before: withFile.id }, [reply, first]],
        [bo, sphere, { query: 'plum', author_id: bo.id }, [reply]],
        [bo, sphere, { query: 'plum', author_id: 12_345 }, []],
        [bo, sphere, { has_attachments: true }, [withFile]],
        [bo, sphere, { author_id: ada.id, has_attachments: false }, [first]],
        [bo, `/channels/${general}`, { query: 'plum', author_id: ada.id }, [first]],
        [bo, `/channels/${general}`, { query: 'plum', has_attachments: true }, []],
      ])
        expect([query, await idsFound(user, place, query)]).toEqual([
          query,
          expected.map((each) => each.id),
        ]);
    },
  );
});

it('forgets an erased author, and keeps what they wrote', async () => {
  const leaver = await instance.signUp();
  const { id: sphere, general } = await ada.createSphere({}, leaver);
  const { id } = await leaver.say(general, 'farewell');
  await indexed();
  await ok(leaver.delete('/users', { password: TestUser.password }));
  const by = (author_id) => idsFound(ada, `/spheres/${sphere}`, { query: 'farewell', author_id });
  expect(await by(leaver.id)).toEqual([]);
  await eventually(async () => expect(await by(DELETED_USER_ID)).toEqual([id]));
  await indexed();
  const term = `@${leaver.id.toString(36)}`;
  expect(await instance.query(`select block from search_postings where term = '${term}'`)).toEqual(
    [],
  );
});

it('finds a message by the preview of its link', async () => {
  const site = await startWebsite((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html' }).end('<title>Okapi sighted</title>'),
  );
  const { general } = await ada.createSphere();
  const gateway = await ada.connect();
  const { id } = await ada.say(general, 'look');
  await indexed();
  await ok(ada.patch(`/channels/${general}/messages/${id}`, { content: site.url }));
  await gateway.next('MESSAGE_EMBED_POPULATE');
  await indexed();
  expect(await idsFound(ada, `/channels/${general}`, { query: 'okapi' })).toEqual([id]);
});

it('names what is wrong with a query', async () => {
  const { id } = await ada.createSphere();
  const words = Array.from({ length: 33 }, (_, n) => `w${n}`).join(' ');
  for (const query of [{}, { query: words }, { query: 'x'.repeat(257) }])
    expect(await ask(ada, `/spheres/${id}`, query)).toMatchObject(invalidField('query'));
});

it('is searchable at once after a restore, whose backup holds no index', async () => {
  const { general } = await ada.createSphere();
  const { id } = await ada.say(general, 'quince');
  await indexed();
  const archive = join(tempFolder(), 'backup.tar.gz');
  await instance.cli(['backup', archive]);
  const target = await prepareInstance({ services: ['oprish'] });
  expect((await target.cli(['restore', archive])).status).toBe(0);
  expect(await target.query('select term from search_postings')).toEqual([]);
  const user = await TestUser.logIn(await target.start(), ada.username);
  expect(await idsFound(user, `/channels/${general}`, { query: 'quince' })).toEqual([id]);
});

it('says that a large index is being rebuilt, goes on after a crash, and then misses nothing', async () => {
  const COUNT = 14_000;
  const large = await startInstance({ services: ['oprish'] });
  const user = await large.signUp();
  const { id, general } = await user.createSphere();
  const other = await user.make(`/spheres/${id}/channels`, { name: 'other', type: 'TEXT' });
  const hold = (ms) =>
    large.query(`update search_state set holder = 'test', held_until = ${Date.now() + ms}`);
  await hold(25_000);
  await seed(large, COUNT, {
    channel: `case when seq % 5 = 0 then ${other} else ${general} end`,
    author: user.id,
    content: `concat('all n', seq, case when seq % 2 = 0 then ' even' else ' odd' end,
      case when seq % 97 = 0 then ' rare' else '' end, ' many', seq)`,
  });
  expect(await ask(user, `/spheres/${id}`, { query: 'all' })).toMatchObject({
    status: 503,
    body: { info: expect.stringContaining('being rebuilt') },
  });

  await hold(0);
  await eventually(async () =>
    expect(
      await large.query('select block from search_postings where block = 1 limit 1'),
    ).toHaveLength(1),
  );
  await large.stop('SIGKILL');
  const [{ indexed_to }] = await large.query('select indexed_to from search_state');
  expect(indexed_to).toBeGreaterThan(0);
  await hold(0);
  await Promise.all([large.start(), isDeployed && large.addReplica('oprish')]);
  await indexed(large);

  const all = Array.from({ length: COUNT }, (_, n) => COUNT - n);
  for (const [place, query, fits] of [
    [`/spheres/${id}`, { query: 'rare' }, (n) => n % 97 === 0],
    [`/spheres/${id}`, { query: 'even odd' }, () => false],
    [`/spheres/${id}`, { query: 'rare man od', prefix: true }, (n) => n % 194 === 97],
    [`/spheres/${id}`, { query: 'n41', prefix: true }, (n) => `${n}`.startsWith('41')],
    [`/channels/${other}`, { query: 'all rare' }, (n) => n % 485 === 0],
  ]) {
    const found = [];
    for (let page; page?.length !== 0; found.push(...page))
      page = await idsFound(user, place, { ...query, before: found.at(-1) });
    expect(found).toEqual(all.filter(fits));
  }
  const counted = 'select count(distinct ordinal) as n from search_entries';
  expect(await large.query(counted)).toEqual([{ n: COUNT }]);
});
