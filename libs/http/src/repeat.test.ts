import { seldomWhile } from './repeat';

test('a job runs in every fifth round while all is quiet, and in the next one when it is not', async () => {
  const ranIn = [];
  let round = 0;
  const job = seldomWhile(
    () => round > 2 && round < 14,
    async () => void ranIn.push(round),
  );
  while (++round <= 15) await job();
  expect(ranIn).toEqual([1, 2, 7, 12, 14, 15]);
});
