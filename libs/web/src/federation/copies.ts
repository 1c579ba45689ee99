/** Gives each host that the user visits its copy of the app's modules. */
import { changed } from '../store/changes';
import { home } from '../store/home';
import { copiedHosts, copies, type Instance } from '../store/instances';

const RETRY_MS = 5000;

const loading = new Set<string>();

/** A browser runs a module once for each URL. The server has the same files under every number. */
async function copyFor(host: string): Promise<void> {
  const url = new URL(`at/${copiedHosts.push(host) - 1}/visiting.js`, import.meta.url);
  try {
    copies.push(((await import(url.href)) as { visited: Instance }).visited);
    changed();
  } catch (error) {
    console.warn(`Could not load the pages for ${host}`, error);
    loading.delete(host);
    setTimeout(copyForHosts, RETRY_MS);
  }
}

export function copyForHosts(): void {
  for (const { instance } of home.state?.visits ?? []) {
    if (!loading.has(instance)) void copyFor(instance);
    loading.add(instance);
  }
}
