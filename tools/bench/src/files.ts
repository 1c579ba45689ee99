import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createDatabase,
  fixture,
  run,
  startInstance,
  startMariaDb,
  tempFolder,
  type TestInstance,
} from '@eludris/testing';
import { nginxServing } from './nginx';
import { inTurns, median, ROUNDS, type Finding } from './report';
import { startPeer } from './systems';
import { residentBytes } from './usage';

/** The limiter counts every request, and never has to refuse one. */
const settings = { rate_limit_multiplier: 1_000_000 };

/** On shared cores, any server's rate for a small file can double from one round to the next. */
const HOT_ROUNDS = 21;

/** As when all of a large sphere see a picture, and a proxy says who asks. */
const FROM_MANY_ADDRESSES = `
  local requests, at = {}, 0
  function init()
    for n = 1, 10000 do
      local address = string.format('198.18.%d.%d', math.floor(n / 256), n % 256)
      requests[n] = wrk.format(nil, nil, { ['X-Forwarded-For'] = address })
    end
  end
  function request()
    at = at % #requests + 1
    return requests[at]
  end`;

async function requestsPerSecond(url: string, load: string[]): Promise<number> {
  const { output } = await run('wrk', ['-t1', ...load, url]);
  const rate = /Requests\/sec:\s+([\d.]+)/.exec(output)?.[1];
  if (!rate || /Non-2xx|Socket errors/.test(output)) throw new Error(`wrk on ${url}:\n${output}`);
  return Number(rate);
}

async function publish({ effis }: TestInstance, content: Buffer): Promise<string> {
  const { id } = (await effis.upload(content)).body as { id: string };
  return `/attachments/${id}`;
}

/** Such a file can be locked, and so is checked again whenever it is served. */
async function attach(instance: TestInstance, content: Buffer): Promise<string> {
  const user = await instance.signUp();
  const effis = instance.effis.with({ authorization: user.token });
  const { id } = (await effis.upload(content, 'image.png', '/v0.4')).body as { id: number };
  await user.say((await user.createSphere()).general, null, { attachments: [{ file_id: id }] });
  return `/v0.4/attachments/${id}`;
}

async function urlOf(
  instance: TestInstance,
  content: Buffer,
  store: typeof publish,
): Promise<string> {
  const path = await store(instance, content);
  const { bytes } = await instance.effis.get(path);
  if (!bytes.equals(content)) throw new Error('Effis changed the file');
  return instance.effis.url + path;
}

export async function* fileServing(): AsyncIterable<Finding> {
  const { default: sharp } = await import('sharp');
  const raw = { width: 73, height: 73, channels: 3 } as const;
  const image = await sharp(randomBytes(73 * 73 * 3), { raw })
    .png()
    .toBuffer();
  const large = randomBytes(8_000_000);
  const nginx = await nginxServing({ image, large });
  const proxied = { TRUSTED_PROXIES: '127.0.0.1' };
  const env = { ...proxied, DATABASE_URL: await createDatabase((await startMariaDb()).url) };
  const modes = {
    embedded: await startInstance({ settings, env: proxied }),
    'with Redis': await startInstance({
      settings,
      env,
      deployed: true,
      services: ['oprish', 'effis'],
    }),
  };

  const script = join(tempFolder(), 'addresses.lua');
  writeFileSync(script, FROM_MANY_ADDRESSES);
  const hot = { name: 'image', content: image, store: publish, atLeast: 0.7, rounds: HOT_ROUNDS };
  const cases = [
    { ...hot, work: 'Hot 16 kB image, one address', load: ['-c64', '-d2s'] },
    { ...hot, work: 'Hot 16 kB image, 10,000 addresses', load: ['-c64', '-d2s', '-s', script] },
    {
      ...hot,
      work: 'Hot 16 kB image in a public channel',
      load: ['-c64', '-d2s'],
      store: attach,
      atLeast: undefined,
    },
    {
      name: 'large',
      store: publish,
      work: '8 MB file',
      content: large,
      load: ['-c8', '-d2s'],
      atLeast: 0.5,
      rounds: ROUNDS,
    },
  ];
  for (const { name, work, content, load, store, atLeast, rounds } of cases) {
    const urls = await Promise.all(Object.values(modes).map((each) => urlOf(each, content, store)));
    const bare = await startPeer('bare-node', `${content.length}`);
    const rates = await inTurns(
      [`${nginx}/${name}`, bare.url, ...urls],
      (url) => requestsPerSecond(url, load),
      rounds,
    );
    const [value = NaN, ofNode = NaN, ...ours] = rates.map(median);
    const measure = { unit: 'requests/s', peer: { name: 'nginx', value }, rounds };
    yield { ...measure, work: `${work}, from Node's HTTP server with nothing on it`, ours: ofNode };
    yield* Object.keys(modes).map((mode, at) => ({
      ...measure,
      work: `${work}, ${mode}`,
      ours: ours[at] ?? NaN,
      ...(atLeast && { target: { atLeast } }),
    }));
  }
}

/** Uploads ten different files at once, and gives the most that the process grew by. */
async function growthDuringUploads(start: Buffer, megabytes: number): Promise<number> {
  const instance = await startInstance({ settings });
  const folder = tempFolder();
  const paths = Array.from({ length: 10 }, (_, n) => join(folder, `${n}`));
  for (const path of paths) {
    writeFileSync(path, Buffer.concat([start, randomBytes(megabytes * 1e6 - start.length)]));
  }
  const { pid } = instance.processes.effis;
  const before = residentBytes(pid);
  const outcomes = await Promise.all(
    paths.map((path) =>
      run('curl', ['-sS', '--fail-with-body', '-F', `file=@${path}`, instance.effis.url]),
    ),
  );
  const failure = outcomes.find(({ status }) => status !== 0);
  if (failure) throw new Error(failure.output);
  return residentBytes(pid, 'VmHWM') - before;
}

export async function* uploadMemory(): AsyncIterable<Finding> {
  const kinds = { 'random bytes': Buffer.alloc(4), video: fixture('media/clip.mp4') };
  for (const [kind, start] of Object.entries(kinds)) {
    yield {
      work: `Memory added by ten parallel 100 MB uploads of ${kind}`,
      unit: 'MB',
      ours: (await growthDuringUploads(start, 100)) / 1e6,
      target: { atMost: 100 },
      rounds: 1,
    };
  }
}
