import type { JSX } from 'preact';
import { instanceUrl } from '../store/home';
import { useLoaded } from '../ui/actions';
import type { Token } from './highlighter';

const MAX_LENGTH = 20_000;
const MAX_MS = 2000;

let worker: Promise<Worker> | undefined;
let queue: Promise<unknown> = Promise.resolve();

const startWorker = (): Promise<Worker> =>
  new Promise((resolve, reject) => {
    const started = new Worker(`${instanceUrl}/app/highlighter.js`);
    started.onmessage = () => resolve(started);
    started.onerror = () => {
      worker = undefined;
      reject(new Error('The highlighter did not load'));
    };
  });

async function tokensOf(language: string, code: string): Promise<Token[] | undefined> {
  const running = await (worker ??= startWorker());
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      running.terminate();
      resolve((worker = undefined));
    }, MAX_MS);
    running.onmessage = ({ data }: MessageEvent<Token[]>) => {
      clearTimeout(timer);
      resolve(data);
    };
    running.postMessage([language, code]);
  });
}

/** Plain until its colours come, and for good if they do not. */
export function CodeBlock({ language, text }: { language: string; text: string }): JSX.Element {
  const { value: tokens } = useLoaded(async () => {
    if (!language || text.length > MAX_LENGTH) return undefined;
    const turn = queue.then(() => tokensOf(language, text));
    queue = turn.catch(() => undefined);
    return turn;
  }, text);
  return (
    <pre>
      <code>
        {tokens?.map(([part, kind]) =>
          kind ? <span class={`code-${kind}`}>{part}</span> : part,
        ) ?? text}
      </code>
    </pre>
  );
}
