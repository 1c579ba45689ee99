import { writeFileSync } from 'node:fs';
import { cleanUp, startInstance } from '@eludris/testing';
import { breaksBetween } from './breaks';
import { clientOperations, OPERATIONS_FILE } from './client-operations';
import { DEFAULT_URLS, NAMES, servedBy, snapshotOf, snapshotPath } from './documents';
import { releasedDocumentBreaks } from './releases/offered';

try {
  const instance = await startInstance({ settings: DEFAULT_URLS });
  for (const name of NAMES) {
    const [before, after] = [snapshotOf(name), await servedBy(instance, name)];
    const breaks = [
      ...(before ? breaksBetween(before, after) : []),
      ...releasedDocumentBreaks(name, after),
    ];
    if (breaks.length === 0) {
      writeFileSync(snapshotPath(name), `${JSON.stringify(after, null, 1)}\n`);
      if (name === 'oprish-0.4') writeFileSync(OPERATIONS_FILE, await clientOperations(after));
    } else {
      console.error(`${name} is left as it was, since programs would break:\n${breaks.join('\n')}`);
      process.exitCode = 1;
    }
  }
} finally {
  await cleanUp();
}
