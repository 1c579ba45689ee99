import {
  loadConfig,
  loadDeployment,
  localUrl,
  SERVICES,
  SetupError,
  type ServiceName,
} from '@eludris/config';
import { errorCode, errorMessage } from '@eludris/todel';
import { print } from './output';

const TIMEOUT_MS = 4000;

export interface Illness {
  reason: string;
  /** Who answered: the service itself, something else, or nobody. */
  from: 'service' | 'stranger' | 'nobody';
  /** When nobody did, the system's code for why. */
  code?: string;
}

/** Why the service at a base URL cannot do its job, or nothing if it can. */
export async function illnessOf(
  url: string,
  service: ServiceName | 'voice',
): Promise<Illness | undefined> {
  try {
    const response = await fetch(`${url.replace(/^ws/, 'http').replace(/\/+$/, '')}/health`, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
      redirect: 'manual',
    });
    const body = (await response.json().catch(() => ({}))) as { service?: string; reason?: string };
    if (body.service === service)
      return body.reason ? { reason: body.reason, from: 'service' } : undefined;
    const reason = `the answer (status ${response.status}) came from ${body.service ?? 'something else'}`;
    return { reason, from: 'stranger' };
  } catch (error) {
    // `fetch` keeps what actually happened in the cause.
    const cause = (error as Error).cause ?? error;
    return { reason: errorMessage(cause), from: 'nobody', code: errorCode(cause) };
  }
}

export async function health(only?: ServiceName | 'voice'): Promise<void> {
  const config = only === 'voice' ? loadDeployment() : loadConfig();
  for (const service of only ? [only] : SERVICES) {
    const illness = await illnessOf(localUrl(config, service), service);
    if (illness) throw new SetupError(`${service} is not healthy: ${illness.reason}`);
    print(`${service} is healthy`);
  }
}
