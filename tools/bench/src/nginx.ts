import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, startNginx, tempFolder } from '@eludris/testing';

/** One nginx worker that serves these files, set up as a CDN operator would. */
export async function nginxServing(files: Record<string, Buffer>): Promise<string> {
  const [root, port] = [tempFolder(), await freePort()];
  for (const [name, content] of Object.entries(files)) writeFileSync(join(root, name), content);
  await startNginx(`
    sendfile on; tcp_nopush on; keepalive_requests 100000000;
    server { listen 127.0.0.1:${port}; root ${root}; }`);
  return `http://127.0.0.1:${port}`;
}
