import { jest } from '@jest/globals';
import { Crowd } from './crowd';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** Lets `count` arrive at each of these times, and gives how long each group was kept waiting. */
async function waitsOf(count, times) {
  const [crowd, waits] = [new Crowd(), []];
  for (const time of times) {
    setTimeout(async () => {
      const arrived = performance.now();
      for (let n = 0; n < count; n++) crowd.notice();
      await crowd.gathered();
      waits.push(performance.now() - arrived);
    }, time);
  }
  await jest.runAllTimersAsync();
  return waits;
}

it('keeps nobody waiting who arrives alone or with a few others', async () => {
  expect(await waitsOf(4, [0, 60, 120, 180, 240])).toEqual([0, 0, 0, 0, 0]);
});

it('lets a rush go together, once it is over', async () => {
  expect(await waitsOf(10, [0, 150, 250])).toEqual([400, 250, 150]);
});

it('keeps nobody for more than five seconds of a rush that does not end', async () => {
  const times = Array.from({ length: 400 }, (_, n) => n * 30);
  expect(Math.max(...(await waitsOf(10, times)))).toBe(5000);
});
