import { spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { localUrl, SetupError, type Config } from '@eludris/config';
import type { EmbeddedVoice } from '@eludris/http';
import { printLaidOut } from '../output';
import { PACKAGE_ROOT } from '../package';
import { embeddedHosting } from './hosting';

/** So that joins do not each start a process which cannot run. */
const REMEMBER_FAILURE_MS = 3000;

type Running = Awaited<ReturnType<EmbeddedVoice['start']>>;

/** A voice server as a child process, which gets no secret but its own. */
export class VoiceChild implements EmbeddedVoice {
  private child: ChildProcess | undefined;
  private running: Promise<Running> | undefined;

  constructor(private readonly config: Config) {}

  start(): Promise<Running> {
    return (this.running ??= this.spawn());
  }

  async stop(): Promise<void> {
    const { child } = this;
    if (child?.kill()) await once(child, 'close');
  }

  private spawn(): Promise<Running> {
    const voiceHosting = embeddedHosting(this.config);
    const { host, port, turnPort, url, publicAddresses } = voiceHosting;
    const secret = randomBytes(32).toString('hex');
    // It has no .env, and neither has its folder.
    const folder = join(PACKAGE_ROOT, 'dist');
    const child = spawn(process.execPath, [join(folder, 'eludris.js'), 'start', 'voice'], {
      cwd: folder,
      // eslint-disable-next-line no-restricted-syntax -- The child is this command, and escapes its log.
      stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
      env: {
        VOICE_SECRET: secret,
        VOICE_ADDRESS: host,
        VOICE_PORT: `${port}`,
        VOICE_TURN_PORT: turnPort?.toString(),
        VOICE_URL: url,
        VOICE_PUBLIC_ADDRESS: publicAddresses
          .map(
            (each) =>
              `${each.host.includes(':') ? `[${each.host}]` : each.host}:${each.port ?? port}`,
          )
          .join(),
        LOG_LEVEL: this.config.logLevel,
      },
    });
    this.child = child;
    return new Promise((resolve, reject) => {
      let [complaint, hasRun] = ['', false];
      child.stderr?.setEncoding('utf8').on('data', (text: string) => {
        if (hasRun) printLaidOut('stderr', text);
        else complaint += text;
      });
      child.on('error', (error) => (complaint += error.message));
      child.once('message', () => {
        hasRun = true;
        resolve({ url: `${localUrl({ ...this.config, voiceHosting }, 'voice')}/lvsp`, secret });
      });
      child.once('close', (status, signal) => {
        this.child = undefined;
        if (hasRun) this.running = undefined;
        else setTimeout(() => (this.running = undefined), REMEMBER_FAILURE_MS).unref();
        // One line is our own advice. More is a stack, which is not for users.
        const [line, ...more] = complaint.trim().split('\n');
        if (more.length > 0) printLaidOut('stderr', complaint);
        reject(
          line && more.length === 0
            ? new SetupError(line)
            : new Error(`It ended with ${signal ?? status ?? ''}`),
        );
      });
    });
  }
}
