import { openBus } from '@eludris/bus';
import {
  loadConfig,
  localUrl,
  SERVICES,
  SetupError,
  urlFaults,
  type ServiceName,
} from '@eludris/config';
import { clockSkewIn, openDatabase } from '@eludris/db';
import { createAddressReader, serveMetrics, type Dependencies, type Service } from '@eludris/http';
import { announce, offerAdmin } from './banner';
import { keepTicksFast } from './fast-ticks';
import { serviceLog } from './output';
import { VoiceChild } from './voice/embedded';

/** `docker stop` waits 10 s before it kills. */
const EXIT_DEADLINE_MS = 9500;

const APPS: Record<ServiceName, () => Promise<{ start(d: Dependencies): Promise<Service> }>> = {
  oprish: () => import('@eludris/oprish'),
  pandemonium: () => import('@eludris/pandemonium'),
  effis: () => import('@eludris/effis'),
};

/** Runs one service, or all three, until the process is told to end. */
export async function start(only?: ServiceName): Promise<void> {
  // As process 1 in a container we would otherwise ignore signals while waiting for the database.
  let onSignal = (): void => process.exit(0);
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => onSignal());

  keepTicksFast();
  const config = loadConfig();
  if (only && config.redisUrl === undefined) {
    throw new SetupError(
      `To run ${only} by itself, set REDIS_URL: separate services talk to each other through ` +
        'KeyDB, Valkey or Redis. To run all three in one process, use "eludris start".',
    );
  }
  const log = serviceLog(config);
  for (const notice of config.notices) log.info(notice);
  for (const { service, cause, fix } of urlFaults(config))
    if (!only || only === service) log.warn(`${cause}. ${fix}`);

  // The database comes first, as its migrations can take a while. No event arises before the bus.
  const database = await openDatabase(config, log, (events) => bus.announce(events));
  const skew = await clockSkewIn(database.db);
  if (skew) log.warn(skew);
  const bus = await openBus(config, log);
  const embedsVoice = !only && config.voice.enabled && config.voiceHosting.servers.length === 0;
  const dependencies = {
    config,
    log,
    bus,
    database,
    readAddress: createAddressReader(config, log),
    metrics: config.metrics && (await serveMetrics(config.metrics)),
    embeddedVoice: embedsVoice ? new VoiceChild(config) : undefined,
  };
  const running = new Map<ServiceName, Service>();
  for (const name of only ? [only] : SERVICES) {
    running.set(name, await (await APPS[name]()).start(dependencies));
  }
  const code =
    running.has('oprish') && (await (await import('@eludris/oprish/operator')).claimCode(database));
  // npm passes on a Ctrl-C that we get too, so a second signal must not cut the shutdown short.
  const signalled = new Promise<void>((resolve) => (onSignal = resolve));
  if (only) log.info(`${only} is running at ${localUrl(config, only)}`);
  else announce(config, log);
  if (code) offerAdmin(config, code);

  await signalled;
  log.info('Stopping');
  setTimeout(() => process.exit(0), EXIT_DEADLINE_MS);
  // The gateway goes last, so that it still delivers the messages that are under way.
  await Promise.all([running.get('oprish')?.stop(), running.get('effis')?.stop()]);
  await running.get('pandemonium')?.stop();
  bus.close();
  await database.close();
  process.exit(0);
}
