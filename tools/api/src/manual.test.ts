import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWith, run, startInstance, TestProcess } from '@eludris/testing';

const PAGES = [
  'README.md',
  'CHANGELOG.md',
  'docs/protocol.md',
  ...readdirSync('docs').map((name) => `docs/${name}`),
].filter((path, at, all) => path.endsWith('.md') && all.indexOf(path) === at);
const textOf = (path) => readFileSync(path, 'utf8');
const blocksIn = (path, language) =>
  [...textOf(path).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(
    ([, code]) => code,
  );

let instance;
beforeAll(async () => {
  instance = await startInstance({ settings: { rate_limit_multiplier: 1 } });
});

describeWith(['curl'], "the manual's curl examples", () => {
  it('all succeed, one after the other', async () => {
    const examples = PAGES.flatMap((path) => blocksIn(path, 'sh')).filter((code) =>
      code.includes('curl'),
    );
    const script = [
      'curl() { command curl --silent --fail-with-body --noproxy "*" "$@"; }',
      ...examples,
    ]
      .join('\n')
      .replaceAll('http://127.0.0.1:7159', instance.oprish.url)
      .replaceAll('http://127.0.0.1:7161', instance.effis.url);
    const { status, output } = await run('bash', ['--norc', '-e', '-o', 'pipefail', '-c', script]);

    expect({ status, output }).toMatchObject({ status: 0 });
    expect(output).toContain(textOf('README.md'));
    expect(output.replace(textOf('README.md'), '').match(/"content":"Hello!"/g)).toHaveLength(3);
    expect((await instance.api.get('/spheres/garden/members/pinger')).body.user.bot).toBe(true);
  });
});

/** Runs the first program on a page, as a bot in a new sphere. */
async function runBot(page, username, ready) {
  const user = await instance.signUp();
  const sphere = await user.createSphere();
  const { token } = (await user.post('/bots', { username })).body;
  await instance.api.get(`/spheres/${sphere.id}/join`, { authorization: token });
  const bot = new TestProcess(
    process.execPath,
    ['--input-type=module', '-e', blocksIn(page, 'js')[0]],
    {
      env: { URL: instance.oprish.url, TOKEN: token },
    },
  );
  await bot.printed(ready);
  return { user, sphere };
}

it("the manual's command and button answer", async () => {
  const { user, sphere } = await runBot('docs/commands.md', 'dice', /Ready to roll/);
  const [gateway, C] = [await user.connect(), `/channels/${sphere.general}`];
  const [{ bot }] = (await user.get(`${C}/commands`)).body;
  await user.make(`${C}/interactions`, {
    type: 'COMMAND',
    bot_id: bot.id,
    name: 'roll',
    options: { sides: 2 },
  });
  const { id: message_id, content, components } = await gateway.next('MESSAGE_CREATE');
  expect(content).toMatch(/^You rolled [12] of 2$/);
  await user.make(`${C}/interactions`, {
    type: 'COMPONENT',
    message_id,
    name: components[0].custom_id,
  });
  expect(await gateway.take('INTERACTION_ANSWER', 2)).toMatchObject([
    { type: 'MESSAGE', message_id },
    { type: 'PRIVATE', content: expect.stringMatching(/ of 2$/) },
  ]);
});

it("the README's bot answers", async () => {
  const { user, sphere } = await runBot('README.md', 'readme', /readme is listening/);
  const gateway = await user.connect();
  const { id } = await user.say(sphere.general, '!ping');
  const [, answer] = await gateway.take('MESSAGE_CREATE', 2);
  expect(answer).toMatchObject({ content: 'Pong!', reference: { id }, author: { bot: true } });
});

it.each(PAGES)('%s names only files and headings that exist', (page) => {
  const anchorsIn = (path) =>
    [...textOf(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = textOf(page).replace(/`[^`\n]*`/g, '');
  const deadLinks = [...prose.matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(path) || (anchor && !anchorsIn(path).includes(anchor));
    },
  );
  const deadPaths = [...textOf(page).matchAll(/`((?:apps|libs|tools)\/[\w./-]*)`/g)].filter(
    ([, path]) => !['', '.test.ts', '.e2e.ts'].some((end) => existsSync(path + end)),
  );
  expect([...deadLinks, ...deadPaths].map(([text]) => text)).toEqual([]);
});
