import { ok } from '@eludris/testing';
import type { CommentPage, Post, PostPage } from '@eludris/todel';
import { untilGone } from './background';
import { startBystander, waitFinding } from './bystander';
import { addForum, seedForums } from './forum-seed';
import { request } from './members';
import { figure, inTurns, median, ROUNDS } from './report';
import { onBothEngines, setStage } from './stage';
import { startOn, type Engine } from './systems';

const READS = 60;
const PAGES = 10;
const VOTERS = 2000;
const VOTING_AT_ONCE = 64;

async function startForums(engine: Engine, posts: number) {
  const { instance } = await startOn(engine);
  const { token, owner, sphereId, postId } = await seedForums(instance, posts, posts / 20);
  const get = <Body>(path: string) => ok<Body>(instance.api.get(path, { authorization: token }));

  /** Goes through the first few pages, again and again. */
  function paging(path: string) {
    let cursor = '';
    return async (n: number): Promise<void> => {
      const page = await get<PostPage>(`${path}?cursor=${n % PAGES === 0 ? '' : cursor}`);
      if (page.posts.length !== 25) throw new Error('A page is not full');
      cursor = page.next ?? '';
    };
  }
  async function open(): Promise<void> {
    await get(`/posts/${postId}`);
    const { comments } = await get<CommentPage>(`/posts/${postId}/comments`);
    if (comments.length < 60) throw new Error('Replies are missing');
  }
  async function purge(): Promise<void> {
    await request(instance, owner, 'DELETE', `/posts/${postId}`);
    await untilGone(instance, `posts where id = ${postId}`);
  }
  return { instance, purge, reads: [paging(`/spheres/${sphereId}/posts`), paging('/feed'), open] };
}

async function medianMs(read?: (n: number) => Promise<void>): Promise<number> {
  const times = [];
  for (let n = 0; n < READS; n++) {
    const started = performance.now();
    await read?.(n);
    times.push(performance.now() - started);
  }
  return median(times);
}

export const posts = onBothEngines(async function* (engine) {
  const small = await startForums(engine, 100_000);
  const sizes = [small, await startForums(engine, 1_000_000)];
  const works = [
    ['A page of hot posts at 1,000,000 posts', 'at 100,000'],
    ['A page of the feed at 1,000,000 posts', 'at 100,000'],
    ['Opening a post with 50,000 comments', 'with 5,000'],
  ] as const;
  for (const [at, [work, name]] of works.entries()) {
    const [value = NaN, ours = NaN] = (
      await inTurns(sizes, ({ reads }) => medianMs(reads[at]))
    ).map(median);
    yield {
      work,
      unit: 'ms',
      ours,
      peer: { name, value },
      target: { atMost: 1.5 },
      rounds: ROUNDS,
    };
  }
  const watch = await startBystander(small.instance);
  yield waitFinding('Delete a post with 5,000 comments', [await watch(small.purge)]);
});

export const votes = onBothEngines(async function* (engine) {
  const { instance, big, watch } = await setStage(engine);
  await addForum(instance, big.id);
  const tokens = await Promise.all(big.crowd.slice(0, VOTERS).map((person) => person.token()));
  const as = (authorization = '') => instance.api.with({ authorization });
  const { id } = await ok<Post>(
    as(tokens[0]).post(`/spheres/${big.id}/posts`, { type: 'TEXT', title: 'Vote' }),
  );

  const rounds = [];
  for (const value of [1, -1, 1]) {
    const left = [...tokens];
    const vote = async () => {
      while (left.length > 0) await ok(as(left.pop()).put(`/posts/${id}/vote`, { value }));
    };
    rounds.push(await watch(() => Promise.all(Array.from({ length: VOTING_AT_ONCE }, vote))));
    const { score } = await ok<Post>(as(tokens[0]).get(`/posts/${id}`));
    if (score !== value * VOTERS) throw new Error(`The score is ${score}`);
  }
  yield waitFinding(
    `${figure(VOTERS)} members of Big vote on one post, ${VOTING_AT_ONCE} at a time`,
    rounds,
  );
});
