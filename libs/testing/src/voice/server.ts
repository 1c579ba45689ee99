import { resolve } from 'node:path';
import { tempFolder } from '../cleanup';
import { freePort, TestProcess } from '../processes';

export const VOICE_SECRET = 'a secret for the tests';

export interface TestVoiceServer {
  port: number;
  /** For signalling. */
  url: string;
  lvsp: string;
  process: TestProcess;
}

/** `eludris start voice`, in a folder that holds nothing. */
export async function startVoiceServer(env: Record<string, string> = {}): Promise<TestVoiceServer> {
  const port = Number(env.VOICE_PORT ?? (await freePort()));
  const node = process.env.TEST_NODE ?? process.execPath;
  const child = new TestProcess(node, [resolve('dist/eludris.js'), 'start', 'voice'], {
    cwd: tempFolder(),
    env: { VOICE_SECRET, VOICE_PORT: `${port}`, ...env },
  });
  await child.printed(/is running/);
  const url = `ws://127.0.0.1:${port}`;
  return { port, url, lvsp: `${url}/lvsp`, process: child };
}

/** What Oprish needs to steer these servers. */
export const steering = (...servers: TestVoiceServer[]): Record<string, string> => ({
  VOICE_SECRET,
  VOICE_SERVERS: servers.map(({ lvsp }) => lvsp).join(),
});
