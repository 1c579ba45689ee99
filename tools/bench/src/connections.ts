import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { cleanUp, startInstance } from '@eludris/testing';
import { seedBig } from './big';
import { connectPeople } from './members';
import { populate } from './population';
import { connectAll } from './raw-client';
import { figure, type Finding } from './report';
import { onBothEngines } from './stage';
import { deployEludris, eludrisLobby, nchan, socketIo, startOn } from './systems';
import { cpuSeconds, residentBytes } from './usage';

/** Long enough for V8 to notice that it is idle, and give back what it only needed for a while. */
const SETTLE_MS = 15_000;

export async function* idleMemory(): AsyncIterable<Finding> {
  const count = 10_000;
  const systems = [await eludrisLobby(), await nchan(), await socketIo()];
  const embedded = await startInstance();
  await sleep(SETTLE_MS);
  const resident = residentBytes(embedded.processes.oprish.pid) / 1e6;
  yield {
    work: 'Embedded instance, idle',
    unit: 'MB resident',
    ours: resident,
    target: { atMost: 130 },
    rounds: 1,
  };

  for (const system of systems) {
    const before = residentBytes(system.gatewayPid);
    const clients = await connectAll(Array.from({ length: count }, (_, n) => system.endpoint(n)));
    await sleep(system.name === 'Nchan' ? 0 : SETTLE_MS);
    const each = (residentBytes(system.gatewayPid) - before) / count / 1000;
    clients.forEach((client) => client.close());
    const target = system.name === 'Eludris' ? { atMost: 10 } : undefined;
    yield {
      work: `${system.name}, each of ${count} idle lobby connections`,
      unit: 'kB',
      ours: each,
      target,
      rounds: 1,
    };
  }
}

/** V8 looks for an idle moment for up to 100 s. */
const MAX_SHRINK_MS = 150_000;

/**
 * After a rush, V8 keeps its heap at up to four times what is alive, until it finds the process
 * idle. Read before that, memory depends on where in that cycle the rush happened to end.
 */
async function residentAtRest(pid: number): Promise<{ resident: number; peak: number }> {
  const deadline = performance.now() + MAX_SHRINK_MS;
  let peak = 0;
  for (let now; (now = residentBytes(pid)) > 0.9 * peak; await sleep(1000)) {
    peak = Math.max(peak, now);
    if (performance.now() > deadline) throw new Error('The gateway gave no memory back');
  }
  await sleep(SETTLE_MS);
  return { resident: residentBytes(pid), peak };
}

/** What each further member adds, once some are there and all that they share is loaded. */
export const memberMemory = onBothEngines(async function* (engine) {
  const [first, count] = [500, 5000];
  const probe = pathToFileURL('tools/bench/peers/live-heap.js').href;
  const { instance } = await startOn(engine, { NODE_OPTIONS: `--expose-gc --import ${probe}` });
  const gateway = instance.processes.pandemonium;
  const { crowd } = await seedBig(instance);
  let readings = 0;
  const memoryWith = async (more: number) => {
    await connectPeople(instance, crowd.splice(0, more), 'members=lazy&presence=subscribed');
    const memory = await residentAtRest(gateway.pid);
    const reading = new RegExp(`live heap ${++readings}: (\\d+) bytes`);
    gateway.signal('SIGUSR2');
    await gateway.printed(reading);
    return { ...memory, live: Number(reading.exec(gateway.output)?.[1]) };
  };
  const [before, after] = [await memoryWith(first), await memoryWith(count)];
  const each = (key: keyof typeof after) => (after[key] - before[key]) / count / 1000;
  yield {
    work: 'Each of 5,000 idle, authenticated members of Big, with its 200 channels',
    unit: 'kB resident',
    ours: each('resident'),
    detail: `${figure(each('peak'))} kB right after they came, ${figure(each('live'))} kB of heap and buffers after a forced collection`,
    target: { atMost: 15 },
    rounds: 1,
  };
});

/** Everyone is connected, the gateway is killed and started again, and all come back at once. */
async function comeBack(count: number) {
  const { instance, pids } = await deployEludris();
  const { tokens } = await populate(instance, count, 50);
  const endpoints = tokens.map((token) => ({
    url: `${instance.pandemonium.url}/v0.4?token=${token}`,
    readyAt: '{"op":"AUTHENTICATED"',
  }));
  await connectAll(endpoints);
  const killed = instance.processes.pandemonium;
  await killed.stop('SIGKILL');
  await instance.start(['pandemonium']);

  const running = [...pids.filter((pid) => pid !== killed.pid), instance.processes.pandemonium.pid];
  const [cpuBefore, started] = [cpuSeconds(running), performance.now()];
  await connectAll(endpoints, count);
  const result = {
    seconds: (performance.now() - started) / 1000,
    cpuMsEach: ((cpuSeconds(running) - cpuBefore) * 1000) / count,
  };
  await cleanUp();
  return result;
}

export async function* reconnects(): AsyncIterable<Finding> {
  const [few, many] = [await comeBack(1000), await comeBack(5000)];
  yield {
    work: '5,000 clients in spheres of 50, all authenticated again',
    unit: 's',
    ours: many.seconds,
    target: { atMost: 30 },
    rounds: 1,
  };
  yield {
    work: 'Cost of each of those',
    unit: 'CPU ms',
    ours: many.cpuMsEach,
    peer: { name: 'with 1,000', value: few.cpuMsEach },
    target: { atMost: 1.25 },
    rounds: 1,
  };
}
