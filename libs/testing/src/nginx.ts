import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './cleanup';
import { TestProcess } from './processes';

/** Runs nginx as one process, with `http` as the body of its http block. */
export async function startNginx(http: string, top = ''): Promise<TestProcess> {
  const folder = tempFolder();
  const tempPaths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${folder}/${kind};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `${top}
    daemon off; master_process off; pid ${folder}/pid; error_log stderr notice;
    events { worker_connections 16384; }
    http { access_log off; ${tempPaths.join(' ')} ${http} }`,
  );
  const nginx = new TestProcess('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);
  // It prints this once its sockets are listening.
  await nginx.printed(/getrlimit/);
  return nginx;
}
