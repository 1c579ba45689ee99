import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { releasedSurface, unpackTypes } from '../releases/offered';
import { releases } from '../releases/release';
import { typeBreaks } from './type-breaks';

/** Compares a release with this checkout, or with a changed copy of itself. */
async function breaksSince(release, copy) {
  const old = await unpackTypes(release);
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const pairs = Object.entries(releasedSurface(release).libraries).map(
    ([name, { types, values }]) => {
      const now = copy ? join(copy, types) : resolve(exports[name.replace('eludris', '.')].types);
      return [name, { old: join(old, types), now, values: Object.keys(values) }];
    },
  );
  return typeBreaks(Object.fromEntries(pairs));
}

test.each(releases())('the libraries keep every type and member of %s', async (release) => {
  expect(await breaksSince(release)).toEqual([]);
});

describe('the check of types', () => {
  const [client, calls] = ['client/src/client', 'client/src/operations'];
  const [users, permissions] = ['todel/src/v04/users', 'todel/src/v04/permissions'];

  /** Edits a copy of the first release's declarations, and compares that with the release. */
  async function breaksAfter(edits) {
    const folder = await unpackTypes('0.1.0');
    for (const [file, from, to] of edits) {
      const path = join(folder, `dist/types/${file}.d.ts`);
      const text = readFileSync(path, 'utf8');
      expect([file, from, text.replace(from, to) !== text]).toEqual([file, from, true]);
      writeFileSync(path, text.replace(from, to));
    }
    return breaksSince('0.1.0', folder);
  }

  const BREAKS = {
    'client UploadOptions is gone': ['client/src/index', '{ UploadOptions }', '{}'],
    'todel v03.CLOSE_REASONS is gone': ['todel/src/v03/gateway', 'CLOSE_REASONS', 'REASONS'],
    'todel Session is no longer a type': [users, /export type Session =.*/, ''],
    'todel PREFIX lost "/v0.4"': ['todel/src/v04/version', '/v0.4', '/v0.5'],
    'todel PERMISSIONS.Speak is gone': [permissions, 'Speak: number;', ''],
    'todel hasPermission(bits) lost number': [permissions, '(bits: number, n', '(bits: bigint, n'],
    'todel rankOf() can now be null': [permissions, /(?<=rankOf.*=> number)/, ' | null'],
    'todel permissionsOf(member).age is now required': [
      permissions,
      'timeout_until?',
      'age: 1; $&',
    ],
    'todel User.bio is gone': [users, / bio: .*/, ''],
    'todel User.badges can now be undefined': [users, /(?<=badges: )(.*);/, 'Type.TOptional<$1>;'],
    'todel StatusType lost "IDLE"': [users, '"IDLE", ', ''],
    'todel GatewayEvent lost "LOGOUT"': ['todel/src/v04/events', '"LOGOUT"', '"LEAVE"'],
    'client Client.disconnect is gone': [client, 'disconnect(): void', 'private disconnect'],
    'client Client.token is now read-only': [client, 'token: string |', 'readonly $&'],
    'client Client(options) is now required': [client, 'options?: Client', 'options: Client'],
    'client Client.connect(to) is now required': [client, ' connect()', ' connect(to: string)'],
    'client Client.logIn(client) is gone': [client, ', client?: string', ''],
    'client Client.logIn() lost string': [client, 'Promise<string>', 'Promise<number>'],
    'client Client.on(name) lost "status"': [client, /status: GatewayStatus;(?=\s+})/, ''],
    'client Lobby.enter is gone': ['client/src/lobby', 'static enter', 'static open'],
    'client Client.api.getBots is gone': [calls, 'getBots:', 'listBots:'],
    'client Client.api.getEmoji(input).emojiId is gone': [calls, /(?<=getEmoji:.*)emojiId/, 'id'],
    'client Client.api.getSessions()[].id lost number': [
      calls,
      /(getSessions:.*\s+id:) number/,
      '$1 string',
    ],
    'client Client.api.banUser(input).body.reason is now required': [
      calls,
      /(banUser:.*\s+reason)\?/,
      '$1',
    ],
  };

  describe('finds', () => {
    let findings;
    beforeAll(async () => {
      findings = await breaksAfter(Object.values(BREAKS));
    });
    test.each(Object.keys(BREAKS))('%s', (finding) => {
      expect(findings).toContain(`eludris/${finding}`);
    });
  });

  test('lets additions and private changes pass', async () => {
    const edits = [
      [client, 'private emit;', 'private other; added(): void;'],
      [client, 'maxWaitMs?', 'added?: boolean; $&'],
      [client, ' connect()', ' connect(to?: string)'],
      [client, 'send(channelId: Id', '$& | string'],
      [calls, 'getBots:', 'added: Operation<"/added", string, undefined, unknown>; $&'],
      [users, '"IDLE", ', '$&"ASLEEP", '],
      ...['users', 'gateway', 'events', 'channels', 'messages'].map((name) => [
        `todel/src/v04/${name}`,
        /social_credit:/g,
        'added: Type.TString; $&',
      ]),
      ['todel/src/v04/events', 'TUnion<[', '$&Type.TObject<{ op: Type.TLiteral<"ADDED"> }>, '],
      [permissions, 'Speak:', 'Added: number; $&'],
    ];
    expect(await breaksAfter(edits)).toEqual([]);
  });
});
