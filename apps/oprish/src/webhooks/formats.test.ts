import { createRequire } from 'node:module';
import { inlinesOf, MessageCreate, parseMarkdown, schemaErrors } from '@eludris/todel';
import { messageOf } from './compose';
import { fromGitHub, GitHubEvent, isToldOf } from './github';
import { fromMrkdwn } from './mrkdwn';
import { fromSlack } from './slack';

it.each([
  ['*bold* _italic_ ~gone~', '**bold** _italic_ ~~gone~~'],
  [
    '*<https://a.example/?a=1&amp;b=2|a [b]>* <https://c.example>',
    '**[a \\[b\\]](https://a.example/?a=1&b=2)** https://c.example',
  ],
  ['&gt; 1 &lt; 2 &amp;&amp; &lt;@5&gt;', '> 1 \\< 2 && \\<@5>'],
  ['`*a* &lt;` ```\n~b~\n```', '`*a* <` ```\n~b~\n```'],
  ['<!here> <@123> <#C1|general> <!subteam^S1|@ops>', '@here @123 #general @ops'],
  ['<!date^1392734382^{date_short}|Feb 18>', '<t:1392734382>'],
  ['2*3*4, **already** and * a list', '2*3*4, **already** and * a list'],
])("turns Slack's %j into Markdown", (text, expected) => expect(fromMrkdwn(text)).toBe(expected));

it("reads Slack's blocks in place of the text", () => {
  const [plain, marked] = ['plain_text', 'mrkdwn'].map((type) => (text) => ({ type, text }));
  const button = { type: 'button', text: plain('Open'), url: 'https://a.example' };
  const blocks = [
    { type: 'header', text: plain('Down *') },
    { type: 'divider' },
    { type: 'section', text: marked('*api*'), fields: [marked('Since 3')], accessory: button },
    {
      type: 'context',
      elements: [{ type: 'image', image_url: 'https://a.example/i' }, plain('a'), plain('b')],
    },
    {
      type: 'rich_text',
      elements: [
        {
          type: 'rich_text_section',
          elements: [
            { type: 'text', text: 'See ' },
            { type: 'link', url: 'https://b.example' },
          ],
        },
      ],
    },
    { type: 'of_the_future', text: plain('Still shown') },
    null,
  ];
  expect(fromSlack({ text: 'For notifications', blocks }, 2048).content.split('\n')).toEqual([
    '**Down \\***',
    '**api**',
    'Since 3',
    '[Open](https://a.example)',
    'a · b',
    'See https://b.example',
    'Still shown',
  ]);
});

it("loses none of Slack's attachments past the tenth", () => {
  const attachments = Array.from({ length: 12 }, (_, n) => ({ text: `n${n}` }));
  const { embeds } = fromSlack({ attachments }, 2048);
  expect([embeds.length, embeds.at(-1).content]).toEqual([10, 'n9\nn10\nn11']);
});

describe("GitHub's own example payloads", () => {
  const kinds = createRequire(import.meta.url)('@octokit/webhooks-examples').filter(({ name }) =>
    isToldOf(name),
  );

  it('cover all 16 kinds that we tell of', () => expect(kinds).toHaveLength(16));

  it.each(kinds)(
    'of $name fit the schema, and give messages that link to what happened',
    ({ name, examples }) => {
      expect(examples.flatMap((example) => schemaErrors(GitHubEvent, example))).toEqual([]);
      // All the reviews among them are empty.
      const approved = (example) => ({
        ...example,
        review: { ...example.review, state: 'approved' },
      });
      const posts = examples.flatMap((example) => fromGitHub(name, approved(example)) ?? []);
      expect(posts.length).toBeGreaterThan(0);
      for (const post of posts) {
        expect(schemaErrors(MessageCreate, messageOf(post, 'GitHub'))).toEqual([]);
        const [title] = post.embeds[0].content.split('\n');
        expect(title).not.toMatch(/undefined|null|#:| {2}| \]/);
        if (name !== 'ping')
          expect(inlinesOf(parseMarkdown(title))[0]).toMatchObject({
            type: 'strong',
            children: [{ type: 'link' }],
          });
      }
    },
  );
});
