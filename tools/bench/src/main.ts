import { cpus } from 'node:os';
import { cleanUp } from '@eludris/testing';
import { idleMemory, reconnects } from './connections';
import { bursts, steady } from './fan-out';
import { fileServing, uploadMemory } from './files';
import { formatFinding, type Benchmark } from './report';
import { history, outages, sphereSize } from './scale';
import { webClient } from './web-client';

const BENCHMARKS: Record<string, Benchmark> = {
  files: fileServing,
  'upload-memory': uploadMemory,
  bursts,
  steady,
  'idle-memory': idleMemory,
  reconnects,
  history,
  'sphere-size': sphereSize,
  outages,
  'web-client': webClient,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
process.once('SIGINT', () => void cleanUp().then(() => process.exit(130)));

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}\n`);
for (const name of names) {
  const benchmark = BENCHMARKS[name];
  if (!benchmark) {
    console.error(
      `There is no benchmark ${name}. Choose from: ${Object.keys(BENCHMARKS).join(' ')}`,
    );
    process.exit(1);
  }
  try {
    for await (const finding of benchmark()) console.log(formatFinding(finding));
  } finally {
    await cleanUp();
  }
}
