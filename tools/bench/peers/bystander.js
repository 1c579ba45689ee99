// Chats in a sphere of its own, and times each message until it is both answered and heard back.
// It has a thread to itself, so that what the benchmark is busy with is not counted as waiting.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { Client } from 'undici';
import { WebSocket } from 'ws';

const PAUSE_MS = 10;

const { origin, path, gateway, token, content } = workerData;
const http = new Client(origin);
const socket = new WebSocket(gateway);
let onEvent;
const hear = (op) => new Promise((resolve) => (onEvent = (heard) => heard === op && resolve()));
socket.on('message', (data) => onEvent(JSON.parse(data).op));
socket.on('close', (_, reason) => {
  throw new Error(`The gateway closed a bystander's connection: ${reason}`);
});

async function timeMessage() {
  const [started, heard] = [performance.now(), hear('MESSAGE_CREATE')];
  const { statusCode, body } = await http.request({
    method: 'POST',
    path,
    headers: { authorization: token },
    body: JSON.stringify({ content }),
  });
  await body.dump();
  if (statusCode !== 200) return { answered: Infinity, heard: Infinity };
  const answered = performance.now() - started;
  await heard;
  return { answered, heard: performance.now() - started };
}

await hear('AUTHENTICATED');
for (let n = 0; n < 50; n++) await timeMessage();
parentPort.postMessage('ready');

// One message starts a watch, and the next ends it.
for (;;) {
  await once(parentPort, 'message');
  let isWatching = true;
  parentPort.once('message', () => (isWatching = false));
  parentPort.postMessage('watching');
  const longest = { answered: 0, heard: 0 };
  while (isWatching) {
    const { answered, heard } = await timeMessage();
    longest.answered = Math.max(longest.answered, answered);
    longest.heard = Math.max(longest.heard, heard);
    await sleep(PAUSE_MS);
  }
  parentPort.postMessage(longest);
}
