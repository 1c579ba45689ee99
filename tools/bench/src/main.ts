import { cpus } from 'node:os';
import { cleanUp } from '@eludris/testing';
import { bigEdits, hugeEdits } from './big-edits';
import { arrivals } from './arrivals';
import { idleMemory, memberMemory, reconnects } from './connections';
import { deletions } from './deletions';
import { opening, rotation } from './encryption';
import { bursts, steady } from './fan-out';
import { federation } from './federation';
import { fileServing, uploadMemory } from './files';
import { frozenWriter } from './frozen-writer';
import { notifications } from './notifications';
import { posts, votes } from './posts';
import { presence } from './presence';
import { reactions } from './reactions';
import { largePages, search } from './reading';
import { formatFinding, isMissed, type Benchmark } from './report';
import { revolt } from './revolt';
import { history, outages, sphereSize } from './scale';
import { largeCalls, voiceForwarding, voiceMemory } from './voice';
import { voiceFailover, voiceSanctions } from './voice-faults';
import { webClient } from './web-client';
import { writeRate } from './write-rate';

const BENCHMARKS: Record<string, Benchmark> = {
  'write-rate': writeRate,
  'big-edits': bigEdits,
  'huge-edits': hugeEdits,
  arrivals,
  presence,
  notifications,
  deletions,
  posts,
  votes,
  reactions,
  search,
  'large-pages': largePages,
  'member-memory': memberMemory,
  files: fileServing,
  'upload-memory': uploadMemory,
  bursts,
  steady,
  'idle-memory': idleMemory,
  reconnects,
  history,
  'sphere-size': sphereSize,
  outages,
  'frozen-writer': frozenWriter,
  'web-client': webClient,
  voice: voiceForwarding,
  'large-calls': largeCalls,
  'voice-memory': voiceMemory,
  'voice-sanctions': voiceSanctions,
  'voice-failover': voiceFailover,
  opening,
  rotation,
  federation,
  revolt,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown !== undefined) {
  const choices = Object.keys(BENCHMARKS).join(' ');
  console.error(`There is no benchmark ${unknown}. Choose from: ${choices}`);
  process.exit(1);
}
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => void cleanUp().then(() => process.exit(130)));

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}`);
const failed = new Set<string>();
for (const name of names) {
  const started = performance.now();
  console.log(`\n${name}`);
  try {
    for await (const finding of BENCHMARKS[name]?.() ?? []) {
      console.log(`  ${formatFinding(finding)}`);
      if (isMissed(finding)) failed.add(name);
    }
  } catch (error) {
    console.error('  FAILED:', error);
    failed.add(name);
  }
  await cleanUp();
  console.log(`  (took ${Math.round((performance.now() - started) / 1000)} s)`);
}
console.log(
  failed.size > 0 ? `\nMissed or failed: ${[...failed].join(' ')}` : '\nNo target missed.',
);
process.exit(failed.size > 0 ? 1 : 0);
