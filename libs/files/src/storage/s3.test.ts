import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { eventually, signatureOf, startS3, tempFolder } from '@eludris/testing';
import { s3Storage } from './s3';

const content = randomBytes(300_000);

let s3, storage, path;
const open = (secretAccessKey = s3.env.S3_SECRET_ACCESS_KEY) =>
  s3Storage({
    url: s3.env.S3_URL,
    accessKeyId: s3.env.S3_ACCESS_KEY_ID,
    secretAccessKey,
    region: 'us-east-1',
  });

beforeAll(async () => {
  s3 = await startS3();
  path = join(tempFolder(), 'scratch');
  writeFileSync(path, content);
  await open().put('blobs/one', path);
});

beforeEach(() => {
  storage = open();
  s3.meddle = undefined;
  s3.requests.length = 0;
});

/** Lets each of these answer one request, and the server all after them. */
function answerNext(...answers) {
  s3.meddle = (request, response) => {
    const answer = answers.shift();
    if (answer) request.resume().once('end', () => answer(response));
    return answer;
  };
}

const status =
  (code, body = '') =>
  (response) =>
    response.writeHead(code).end(body);
const reset = (response) => response.destroy();

it("is checked by a signer that agrees with the example in Amazon's manual", () => {
  const headers = {
    authorization:
      'AWS4-HMAC-SHA256 Credential=AKIAIOSFODNN7EXAMPLE/20130524/us-east-1/s3/aws4_request,SignedHeaders=host;range;x-amz-content-sha256;x-amz-date,',
    host: 'examplebucket.s3.amazonaws.com',
    range: 'bytes=0-9',
    'x-amz-content-sha256': 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
    'x-amz-date': '20130524T000000Z',
  };
  expect(
    signatureOf(
      { method: 'GET', url: '/test.txt', headers },
      'wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY',
    ),
  ).toBe('f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41');
});

it('sends a key as it is signed', async () => {
  await storage.put("static/a!'()*.txt", path);
  expect(s3.requests).toEqual(['/eludris/static/a%21%27%28%29%2A.txt']);
});

it('does not repeat a refusal', async () => {
  await expect(open('wrong').put('blobs/two', path)).rejects.toThrow('403 SignatureDoesNotMatch');
  expect(s3.requests).toHaveLength(1);
});

it('sends the whole file again after a 500, a 429 and a reset', async () => {
  answerNext(status(500), status(429), reset);
  await storage.put('blobs/two', path);
  expect(s3.requests).toHaveLength(4);
  expect((await buffer(await storage.open('blobs/two'))).equals(content)).toBe(true);
});

it.each([
  ['stat', 'blobs/one'],
  ['list', 'blobs'],
  ['remove', 'blobs/none'],
])('repeats %s too', async (method, key) => {
  answerNext(status(503));
  await storage[method](key);
  expect(s3.requests).toHaveLength(2);
});

it('gives up after five attempts', async () => {
  answerNext(...Array(9).fill(status(503)));
  await expect(storage.stat('blobs/one')).rejects.toMatchObject({ status: 503 });
  expect(s3.requests).toHaveLength(5);
});

describe('a download that breaks off', () => {
  const breaking = (etag, start, length) => (response) => {
    response.writeHead(start ? 206 : 200, { etag, 'content-length': length });
    response.write(content.subarray(start, start + 1000), () => response.destroy());
  };

  it.each([undefined, { start: 5, end: 4999 }])(
    'goes on where it was, in the range %j',
    async (range) => {
      const wanted = range ? content.subarray(range.start, range.end + 1) : content;
      answerNext(
        breaking(
          `"${(await storage.stat('blobs/one')).version}"`,
          range?.start ?? 0,
          wanted.length,
        ),
      );
      expect((await buffer(await storage.open('blobs/one', range))).equals(wanted)).toBe(true);
    },
  );

  it('does not go on in another version', async () => {
    answerNext(breaking('"earlier"', 0, content.length));
    await expect(buffer(await storage.open('blobs/one'))).rejects.toMatchObject({ status: 503 });
  });
});

it('asks once for any number of checks, until a request fails', async () => {
  for (let n = 0; n < 20; n++) await storage.check();
  expect(s3.requests).toHaveLength(1);

  answerNext(status(403), status(403));
  await expect(storage.stat('blobs/one')).rejects.toThrow('403');
  await expect(storage.check()).rejects.toThrow('403');
  await eventually(() => storage.check());
  expect(s3.requests).toHaveLength(4);
});

const ENABLED = status(
  200,
  '<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>',
);
const rule = (prefix, state = 'Enabled') =>
  status(
    200,
    `<Rule><Filter><Prefix>${prefix}</Prefix></Filter><Status>${state}</Status><NoncurrentVersionExpiration></NoncurrentVersionExpiration></Rule>`,
  );

it.each([
  ['no versioning', false, status(200, '<VersioningConfiguration/>')],
  ['versioning', true, ENABLED, status(404, '<Code>NoSuchLifecycleConfiguration</Code>')],
  ['versions that expire', false, ENABLED, rule('')],
  ['versions that expire only elsewhere', true, ENABLED, rule('logs/')],
  ['a rule that is off', true, ENABLED, rule('', 'Disabled')],
])('knows whether a bucket with %s keeps deleted files', async (_case, expected, ...answers) => {
  answerNext(...answers);
  expect(await storage.keepsDeleted()).toBe(expected);
});
