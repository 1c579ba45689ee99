import { writeFileSync } from 'node:fs';
import { cleanUp, startInstance } from '@eludris/testing';
import { breaksBetween } from './breaks';
import { DEFAULT_URLS, NAMES, servedBy, snapshotOf, snapshotPath } from './documents';

try {
  const instance = await startInstance({ settings: DEFAULT_URLS });
  for (const name of NAMES) {
    const [before, after] = [snapshotOf(name), await servedBy(instance, name)];
    const breaks = before ? breaksBetween(before, after) : [];
    if (breaks.length === 0) {
      writeFileSync(snapshotPath(name), `${JSON.stringify(after, null, 1)}\n`);
    } else {
      console.error(`${name} is left as it was, since programs would break:\n${breaks.join('\n')}`);
      process.exitCode = 1;
    }
  }
} finally {
  await cleanUp();
}
