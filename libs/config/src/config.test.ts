import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixture, tempFolder } from '@eludris/testing';
import { loadConfig, SetupError } from './index';

function load(files, variables = {}) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return loadConfig(folder, variables);
}
const withName = (text) => ({ 'Eludris.toml': `instance_name = "x"\n${text}` });

const ENCODINGS = {
  'as they are': (text) => text,
  'with a BOM': (text) => `\ufeff${text}`,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'as UTF-16 LE': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'as UTF-16 BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'as UTF-16 without a BOM': (text) => Buffer.from(text, 'utf16le'),
};

describe.each(Object.entries(ENCODINGS))('files saved %s', (_name, encode) => {
  const saved = (name) => encode(fixture(`config/${name}`).toString());
  const loadToml = (name) => load({ 'Eludris.toml': saved(name) });

  it("loads the original's 0.3 file", () => {
    expect(loadToml('original-0.3.toml')).toMatchObject({
      instanceName: 'Café Münster',
      messageLimit: 4000,
      fileSize: 8_388_608,
      attachmentFileSize: 50_000_000,
      urls: { oprish: 'https://chat.example.org/', pandemonium: 'wss://chat.example.org/ws/' },
      rateLimits: {
        v03: {
          oprish: { info: { limit: 4 }, rate_limits: { reset_after: 5, limit: 2 } },
          effis: { attachments: { file_size_limit: 1_500_000_000 }, fetch_file: { limit: 30 } },
        },
        v04: { oprish: { get_instance_info: { limit: 4 } }, pandemonium: { limit: 8 } },
      },
    });
  });

  it("loads the original's 0.4 file", () => {
    expect(loadToml('original-0.4.toml')).toMatchObject({
      bioLimit: 500,
      proxyFileSize: 10_000_000,
      urls: { pandemonium: 'ws://127.0.0.1:7160' },
      email: { relay: 'smtp.example.org' },
      rateLimits: { v03: { oprish: { message_create: { limit: 20 } }, pandemonium: { limit: 5 } } },
    });
  });

  it.each([
    ['space-in-key.toml', /Eludris.toml, line 3: .*Did you mean rate_limits\?/],
    ['missing-comma.toml', /Eludris.toml, line 4: a comma is missing/],
    ['misspelt-key.toml', /line 4: oprish.mesage_limit .*Did you mean message_limit\?/],
  ])('refuses %s', (name, message) => {
    expect(() => loadToml(name)).toThrow(message);
  });

  it('reads a .env with spaces and comments', () => {
    expect(load({ '.env': saved('spaced.env') }).listen.oprish.port).toBe(8159);
  });
});

it('shows the true defaults in the example files', () => {
  const uncomment = (name) => readFileSync(name, 'utf8').replace(/^#(?=[\w[])/gm, '');
  const comparable = (config) => ({ ...config, settingsPath: 0, notices: 0, dataFolder: 0 });
  const asShipped = load({
    'Eludris.toml': readFileSync('Eludris.toml.example'),
    '.env': readFileSync('.env.example'),
  });
  expect(comparable(asShipped)).toEqual(comparable(load({})));

  const uncommented = load({
    'Eludris.toml': uncomment('Eludris.toml.example'),
    '.env': uncomment('.env.example'),
  });
  expect(uncommented.notices).toEqual([]);
  expect(uncommented.rateLimits.v03).toEqual(asShipped.rateLimits.v03);
  expect(uncommented.listen).toEqual(asShipped.listen);
});

it('scales request and byte limits, and leaves windows and file sizes alone', () => {
  const { rateLimits, fileSize } = load(withName('rate_limit_multiplier = 2.5'));
  expect(rateLimits.v03.effis.assets).toEqual({
    reset_after: 60,
    limit: 13,
    file_size_limit: 75e6,
  });
  expect(fileSize).toBe(20e6);
});

it('takes the `ratelimits` spelling of 0.3.1, and an empty url', () => {
  const config = load(withName('[oprish]\nurl = ""\n[oprish.ratelimits]\ninfo = { limit = 7 }'));
  expect(config.rateLimits.v03.oprish.info).toEqual({ reset_after: 5, limit: 7 });
  expect(config.urls.oprish).toBe('http://127.0.0.1:7159');
});

it.each([
  ['[effis]\nfile_size = "20 parsecs"', /line 3: effis.file_size must be a size/],
  ['[effis]\nfile_size = 0', /line 3: effis.file_size must be a size above zero/],
  ['[effis]\nfile_size = 20MB', /line 3: .*Text goes in quotes/],
  ['[oprish]\nurl = "chat.example.org"', /line 3: oprish.url must be a URL/],
  ['[oprish]\n# message_limit\nmessage_limit = "9"', /line 4: .* must be a whole number/],
  ['[oprish.rate_limits]\n\ninfo = { limit = 0 }', /line 4: oprish.rate_limits.info.limit/],
  ['[oprish.rate_limits]\nifno = { limit = 1 }', /Did you mean info/],
  ['[effis]\nrate_limit_multiplier = 2', /line 3: .*belongs above the first table/],
  ['\n[email]\nname = "x"', /line 3: email.relay is required/],
  [
    '[voice]\nturn = { urls = ["turn.example.org"], secret = "x" }',
    /line 3: voice.turn.urls must be/,
  ],
  ['[voice.turn]\nurls = ["turn:a.example"]\nusername = "x"', /line 2: voice.turn needs a secret/],
  ['description = """\n"""', /line 2: description must be 1 to 2048/],
  ['description =\u00a0"x"', /line 2: .*no-break/],
  ['```toml', /line 2: TOML does not allow "`" here/],
  ['[effis\n', /line 2: the line ends too early/],
  ['instance_name = "twice"', /line 2: .*instance_name/],
])('names the line and the cause for %j', (text, message) => {
  expect(() => load(withName(text))).toThrow(message);
  expect(() => load(withName(text))).toThrow(SetupError);
});

it('does not guess a code page', () => {
  const latin1 = Buffer.from('\ninstance_name = "Café"', 'latin1');
  expect(() => load({ 'Eludris.toml': latin1 })).toThrow(/line 2: .*Save the file as UTF-8/);
});

it.each([
  ['OPRISH_PORT=80a', /\.env, line 2: OPRISH_PORT must be a whole number/],
  ['OPRISH_PORT 8000', /\.env, line 2: expected NAME=value/],
  ['DATABASE_URL=postgresql://a:hunter2@b/c', /line 2: DATABASE_URL must be a URL(?!.*hunter2)/],
  ['TRUSTED_PROXIES=10.0.0.0/33', /line 2: TRUSTED_PROXIES must be a list/],
  ['VOICE_SERVERS=ws://a:1', /line 2: VOICE_SERVERS needs VOICE_SECRET/],
  ['VOICE_SERVERS=a:1', /line 2: VOICE_SERVERS must be a list of URLs/],
  ['VOICE_PUBLIC_ADDRESS=https://a.example', /line 2: VOICE_PUBLIC_ADDRESS must be/],
  ['VOICE_PUBLIC_ADDRESS=a.example:70000', /line 2: VOICE_PUBLIC_ADDRESS must be/],
  ['ELUDRIS_CONF=gone.toml', /line 2: ELUDRIS_CONF names .*gone.toml, which does not exist/],
])('refuses %s in .env', (line, message) => {
  expect(() => load({ '.env': `# Ports\n${line}` })).toThrow(message);
});

it('takes the addresses of voice servers in any usual spelling', () => {
  const variables = {
    VOICE_SECRET: 'x',
    VOICE_SERVERS: 'http://A:1, ws://a:1/lvsp/ wss://b/sub',
    VOICE_URL: 'HTTPS://b/voice',
    VOICE_PUBLIC_ADDRESS: '2001:db8::1,[2001:db8::2]:9, Bücher.example:8',
  };
  expect(load({}, variables).voiceHosting).toMatchObject({
    servers: ['ws://a:1/lvsp', 'wss://b/sub/lvsp'],
    url: 'wss://b/voice',
    publicAddresses: [
      { host: '2001:db8::1' },
      { host: '2001:db8::2', port: 9 },
      { host: 'xn--bcher-kva.example', port: 8 },
    ],
  });
});

it('lets the environment win over .env, and points out a misspelt variable', () => {
  const config = load({ '.env': 'EFFIS_PORT=1\nOPRISH_PROT=2' }, { EFFIS_PORT: '3' });
  expect(config.listen.effis.port).toBe(3);
  expect(config.notices).toContainEqual(expect.stringMatching(/line 2: OPRISH_PROT.*OPRISH_PORT/));
});
