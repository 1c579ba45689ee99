import { loadDeployment, localUrl } from '@eludris/config';
import { serviceLog } from '../output';

/** The engine's threads must not keep a stopping process alive. */
const EXIT_DEADLINE_MS = 2000;

/** Runs a voice server until the process is told to end, or the `eludris start` that began it has. */
export async function startVoice(): Promise<void> {
  const signalled = new Promise((resolve) => {
    for (const event of ['SIGTERM', 'SIGINT', 'disconnect']) process.on(event, resolve);
  });
  const deployment = loadDeployment();
  const log = serviceLog(deployment);
  const voice = await (await import('@eludris/voice')).start({ deployment, log });
  log.info(`voice is running at ${localUrl(deployment, 'voice')}`);
  if (process.connected) process.send?.('running');

  await signalled;
  setTimeout(() => process.exit(0), EXIT_DEADLINE_MS);
  await voice.stop();
  process.exit(0);
}
