import type { ServerResponse } from 'node:http';
import { errorMessage } from '@eludris/todel';
import { sendJson } from './respond';

const TIMEOUT_MS = 2500;

/** By name, checks that throw when the service cannot do its job. */
export type HealthChecks = Record<string, () => unknown>;

async function failureOf(name: string, check: () => unknown): Promise<string | undefined> {
  let timer: NodeJS.Timeout | undefined;
  try {
    await Promise.race([
      check(),
      new Promise((_, reject) => {
        timer = setTimeout(() => reject(new Error(`The ${name} does not answer`)), TIMEOUT_MS);
      }),
    ]);
    return undefined;
  } catch (error) {
    return errorMessage(error);
  } finally {
    clearTimeout(timer);
  }
}

/** What one process says of itself. */
export interface HealthReport {
  service: string;
  problems: string[];
}

export function healthReporter(service: string, checks: HealthChecks): () => Promise<HealthReport> {
  // The route has no rate limit, so requests that arrive together share one round of checks.
  let round: Promise<(string | undefined)[]> | undefined;
  return async () => {
    round ??= Promise.all(
      Object.entries(checks).map(([name, check]) => failureOf(name, check)),
    ).finally(() => (round = undefined));
    return { service, problems: (await round).filter((failure) => failure !== undefined) };
  };
}

export function sendHealth(response: ServerResponse, { service, problems }: HealthReport): void {
  if (problems.length === 0) sendJson(response, 200, { status: 'ok', service });
  else sendJson(response, 503, { status: 'unavailable', service, reason: problems.join('. ') });
}
