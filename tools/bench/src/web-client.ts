import { launchChromium, startInstance, Visitor } from '@eludris/testing';
import { inTurns, median, ROUNDS, type Finding } from './report';
import { channelWith } from './scale';

const nextFrame = 'await new Promise(requestAnimationFrame)';

const LOAD_ALL = `(async () => {
  const list = document.querySelector('.scroller');
  while (!list.querySelector('.beginning')) { list.scrollTop = 0; ${nextFrame}; }
})()`;

const SCROLL_FRAME_MS = `(async () => {
  const list = document.querySelector('.scroller');
  const started = performance.now();
  for (let frame = 0; frame < 240; frame++) { list.scrollTop += frame < 120 ? 60 : -60; ${nextFrame}; }
  return (performance.now() - started) / 240;
})()`;

export async function* webClient(): AsyncIterable<Finding> {
  const browser = await launchChromium();
  const pages = [];
  for (const messages of [500, 10_000]) {
    const instance = await startInstance();
    const { user, general } = await channelWith(instance, messages);
    const visitor = await Visitor.open(browser, `${instance.oprish.url}/app#/c/${general}`, user);
    await visitor.sees('Has anyone');
    await visitor.page.evaluate(LOAD_ALL);
    pages.push(visitor.page);
  }
  const times = await inTurns(pages, (page) => page.evaluate<number>(SCROLL_FRAME_MS));
  const [value = NaN, ours = NaN] = times.map(median);
  yield {
    work: 'A frame of scrolling with 10,000 messages loaded',
    unit: 'ms',
    ours,
    peer: { name: 'with 500', value },
    target: { atMost: 1.2 },
    rounds: ROUNDS,
  };
}
