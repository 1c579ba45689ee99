import { loadConfig, localUrl, SERVICES, SetupError, type ServiceName } from '@eludris/config';
import { errorMessage } from '@eludris/todel';

const TIMEOUT_MS = 4000;

/** Why the service at a base URL cannot do its job, or nothing if it can. */
export async function illnessOf(url: string, service: ServiceName): Promise<string | undefined> {
  try {
    const response = await fetch(`${url.replace(/^ws/, 'http').replace(/\/+$/, '')}/health`, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
      redirect: 'manual',
    });
    const body = (await response.json().catch(() => ({}))) as { service?: string; reason?: string };
    if (body.service === service) return body.reason;
    return `the answer (status ${response.status}) came from ${body.service ?? 'something else'}`;
  } catch (error) {
    // `fetch` keeps what actually happened in the cause.
    return errorMessage((error as Error).cause ?? error);
  }
}

export async function health(only?: ServiceName): Promise<void> {
  const config = loadConfig();
  for (const service of only ? [only] : SERVICES) {
    const illness = await illnessOf(localUrl(config, service), service);
    if (illness) throw new SetupError(`${service} is not healthy: ${illness}`);
    console.log(`${service} is healthy`);
  }
}
