import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { payloadProblem, replyProblem, run, startInstance, tempFolder } from '@eludris/testing';
import { breaksBetween } from './breaks';
import {
  DEFAULT_URLS,
  NAMES,
  operationsOf,
  resolved,
  servedBy,
  snapshotOf,
  snapshotPath,
} from './documents';
import { releasedDocumentBreaks } from './releases/offered';

const OPENAPI = NAMES.filter((name) => name !== 'pandemonium');

describe('the served documents', () => {
  let instance;
  beforeAll(async () => {
    instance = await startInstance({ settings: DEFAULT_URLS });
  });

  test.each(NAMES)('%s breaks no program that was written for its snapshot', async (name) => {
    expect(breaksBetween(snapshotOf(name), await servedBy(instance, name))).toEqual([]);
  });

  test.each(NAMES)('%s breaks no program that was written for a release', async (name) => {
    expect(releasedDocumentBreaks(name, await servedBy(instance, name))).toEqual([]);
  });

  test.each(NAMES)('%s equals its snapshot, which `npm run api:snapshot` renews', async (name) => {
    expect(await servedBy(instance, name)).toEqual(snapshotOf(name));
  });
});

test.each(OPENAPI)('%s is valid OpenAPI 3.1', async (name) => {
  const { status, output } = await run('node_modules/.bin/validate-api', [snapshotPath(name)]);
  expect([status, JSON.parse(output)]).toEqual([0, { valid: true }]);
});

test('the gateway document is valid AsyncAPI 3', async () => {
  const script = `
    const diagnostics = await new (await import('@asyncapi/parser')).Parser().validate(
      fs.readFileSync('${snapshotPath('pandemonium')}', 'utf8'));
    console.log(JSON.stringify(diagnostics.filter(({ severity }) => severity === 0)));`;
  expect(await run(process.execPath, ['--input-type=module', '-e', script])).toMatchObject({
    output: '[]\n',
  });
});

test('openapi-typescript makes types that the compiler accepts', async () => {
  const folder = tempFolder();
  for (const name of OPENAPI) {
    const args = [snapshotPath(name), '-o', join(folder, `${name}.ts`)];
    expect(await run('node_modules/.bin/openapi-typescript', args)).toMatchObject({ status: 0 });
  }
  writeFileSync(
    join(folder, 'use.ts'),
    `import type { operations as files } from './effis-0.4';
     import type { components, operations } from './oprish-0.4';
     type Models = components['schemas'];
     export const sphere = ({ id }: Models['Sphere']): operations['getSphere']['parameters']['path'] => ({ sphere: id });
     export const file = ({ bucket, id }: Models['FileData']): files['getBucketId']['parameters']['path'] => ({ bucket, id });
     export const name = (message: components['schemas']['Message']): string => message.author.username;`,
  );
  writeFileSync(join(folder, 'tsconfig.json'), '{"compilerOptions":{"strict":true,"noEmit":true}}');
  expect(await run('node_modules/.bin/tsc', ['-p', folder])).toMatchObject({
    status: 0,
    output: '',
  });
});

test.each(OPENAPI)('%s has an introduction, and no summary twice', (name) => {
  const document = snapshotOf(name);
  const summaries = operationsOf(document).map(({ summary }) => summary);
  expect(document.info.description).toContain('Eludris instance');
  expect(summaries.filter((summary, at) => summaries.indexOf(summary) !== at)).toEqual([]);
});

test.each(OPENAPI)(
  'each operation of %s has a summary, and an example of what it requires',
  (name) => {
    const document = snapshotOf(name);
    const hasExample = (reference) => {
      const schema = resolved(document, reference);
      if (schema.examples || schema.enum || 'const' in schema) return true;
      return (
        schema.anyOf?.some(hasExample) ??
        schema.required?.every((key) => hasExample(schema.properties[key])) ??
        schema.type !== 'string'
      );
    };
    const lacking = operationsOf(document).filter(({ summary, requestBody }) => {
      const schema = requestBody?.content['application/json']?.schema;
      return !summary || (schema && !hasExample(schema));
    });
    expect(lacking.map(({ operationId }) => operationId)).toEqual([]);
  },
);

describe('the check for breaking changes', () => {
  const breaksAfter = (change, name = 'oprish-0.4') => {
    const changed = snapshotOf(name);
    change({ ...changed, ...changed.components.schemas });
    return breaksBetween(snapshotOf(name), changed).join('\n');
  };

  test.each([
    ['POST /spheres is gone', ({ paths }) => delete paths['/spheres'].post],
    ['now needs a token', ({ paths }) => (paths['/'].get.security = [{ token: [] }])],
    ['rate_limits is now required', ({ paths }) => (paths['/'].get.parameters[0].required = true)],
    ['200.username is gone', ({ User }) => delete User.properties.username],
    ['200.id has another type', ({ User }) => (User.properties.id = { type: 'string' })],
    ['200.id is now optional', ({ User }) => (User.required = [])],
    [
      'can now be null',
      ({ User: { properties } }) => (properties.id = { anyOf: [properties.id, { type: 'null' }] }),
    ],
    ['body.invite is now required', ({ UserCreate }) => UserCreate.required.push('invite')],
    ['stricter minLength', ({ UserCreate }) => (UserCreate.properties.password.minLength = 20)],
    ['ErrorResponse.status is gone', ({ ErrorResponse }) => delete ErrorResponse.properties.status],
  ])('finds: %s', (finding, change) => {
    expect(breaksAfter(change)).toContain(finding);
  });

  test('finds a lost event', () => {
    const change = ({ channels }) => delete channels.gateway.messages.MESSAGE_DELETE;
    expect(breaksAfter(change, 'pandemonium')).toBe('gateway MESSAGE_DELETE is gone');
  });

  test('finds a break that has got into the snapshot', () => {
    const snapshot = snapshotOf('oprish-0.4');
    delete snapshot.paths['/spheres'].post;
    expect(releasedDocumentBreaks('oprish-0.4', snapshot)).toContain(
      'since 0.1.0: POST /spheres is gone',
    );
  });

  test('lets additions pass', () => {
    const change = ({ paths, User, UserCreate }) => {
      paths['/new'] = paths['/'];
      User.properties.age = UserCreate.properties.age = { type: 'integer' };
      User.required.push('age');
    };
    expect(breaksAfter(change)).toBe('');
  });
});

test('the check that runs after every test finds what the documents do not say', () => {
  const problem = (path, status, body) =>
    replyProblem('oprish', 'POST', path, { status, body, headers: {} });
  const message = { author: 'Ada', content: 'Hi' };
  expect(problem('/messages', 200, message)).toBeUndefined();
  expect(problem('/messages', 200, { author: 'Ada' })).toContain('content');
  expect(problem('/messages', 200, { ...message, extra: 1 })).toContain('extra');
  expect(problem('/messages', 201, message)).toBe('it is not documented');
  expect(problem('/v0.4/users', 422, { oops: true })).toContain('required');
  expect(payloadProblem({ op: 'MESSAGE_CREATE', d: message })).toBeUndefined();
  expect(payloadProblem({ op: 'MESSAGE_DELETE', d: {}, s: '1' })).toContain('required');
});
