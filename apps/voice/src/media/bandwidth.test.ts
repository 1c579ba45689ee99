import { Bandwidth } from './bandwidth';

const [FLOOR, FULL] = [300_000, 2_000_000];

/** A sender that follows the budget, through a link with a queue of one second. Gives each half second's outcome. */
function simulate(seconds, { rateAt = () => 1e9, lossEvery = Infinity, latency = 20 }) {
  const [bandwidth, outcomes] = [new Bandwidth(), []];
  let [freeAt, credit, count, inFlight] = [0, 0, 0, []];
  for (let now = 1; now <= seconds * 1000; now++) {
    const sending = bandwidth.budget < FLOOR ? 0 : Math.min(bandwidth.budget, FULL);
    for (credit += sending / 8000; credit >= 1000; credit -= 1000) {
      const isLost = ++count % lossEvery === 0 || freeAt - now > 1000;
      if (!isLost) freeAt = Math.max(freeAt, now) + 8e6 / rateAt(now);
      inFlight.push({
        seq: bandwidth.noteSent(1000, now),
        at: isLost ? undefined : freeAt + 5e6,
        heardAt: freeAt + 2 * latency,
      });
    }
    if (now % 100 === 0) {
      bandwidth.noteArrivals(inFlight.filter(({ heardAt }) => heardAt <= now));
      inFlight = inFlight.filter(({ heardAt }) => heardAt > now);
    }
    if (now % 500 !== 0) continue;
    bandwidth.review(FLOOR, now);
    outcomes.push({ sending, queue: Math.max(0, freeAt - now) });
  }
  return outcomes;
}

const share = (outcomes, passes) => outcomes.filter(passes).length / outcomes.length;

it.each([
  ['loses one packet in ten', { lossEvery: 10 }],
  ['is far away', { latency: 400 }],
])('holds nothing back from a link that only %s', (_, link) => {
  expect(share(simulate(60, link), ({ sending }) => sending === FULL)).toBe(1);
});

it('keeps a video going on a link that takes half of it, with a short queue', () => {
  const outcomes = simulate(120, { rateAt: () => 1_000_000 }).slice(10);
  expect(share(outcomes, ({ sending }) => sending > 500_000)).toBe(1);
  expect(share(outcomes, ({ queue }) => queue < 400)).toBeGreaterThan(0.95);
});

it('pauses video on a link with no room for it, tries ever more rarely, and recovers with the link', () => {
  const outcomes = simulate(500, { rateAt: (now) => (now < 300_000 ? 100_000 : 1e9) });
  expect(share(outcomes.slice(0, 600), ({ queue }) => queue < 200)).toBeGreaterThan(0.9);
  expect(outcomes.at(-1).sending).toBe(FULL);
});
