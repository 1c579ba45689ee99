import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { domainToASCII } from 'node:url';
import {
  loadConfig,
  parseSize,
  PRIVATE_FILE,
  PRIVATE_FOLDER,
  SERVICES,
  SetupError,
} from '@eludris/config';
import { errorMessage, lengthOf } from '@eludris/todel';
import { interview, NoAnswer } from '../ask';
import { print } from '../output';
import { bringUp, requireDocker } from './docker';
import { COMPOSE_FILE, isDeployed } from './folder';
import { closeDeployment } from './private-folder';
import { copyReleaseFiles, environmentFile, settingsFile, type Answers } from './templates';
import { fitToThisMachine } from './variables';

export interface DeployOptions extends Partial<Answers> {
  yes?: boolean;
}

function readName(text: string): string {
  if (text === '' || lengthOf(text) > 32 || /\p{Cc}/u.test(text)) {
    throw new SetupError('The name must be 1 to 32 characters on one line.');
  }
  return text;
}

/** People paste URLs, so a scheme and a last slash are dropped. */
function readHost(text: string): string {
  const bare = text.trim().replace(/^https?:\/\/|\.?\/?$/gi, '');
  const host = /[/?#]/.test(bare) ? '' : domainToASCII(bare);
  if (!/^[a-z\d]([a-z\d.-]{0,251}[a-z\d])?$|^\[[\da-f:]+\]$/.test(host)) {
    throw new SetupError(`${JSON.stringify(text)} is not a host name, such as chat.example.org.`);
  }
  return host;
}

function readQuota(text: string): string {
  if (/^none$/i.test(text.trim())) return 'none';
  // A bare number is bytes, which nobody means here.
  if (/[kmgt]/i.test(text) && parseSize(text) > 0) return text.replace(/\s/g, '');
  throw new SetupError(`${JSON.stringify(text)} is not a size, such as 500MB or 20GB, nor "none".`);
}

function readYesOrNo(text: string): string {
  if (/^(y(es)?|no?)$/i.test(text.trim())) return /^y/i.test(text.trim()) ? 'yes' : 'no';
  throw new SetupError('Answer yes or no.');
}

function gatherAnswers(options: DeployOptions): Promise<Answers> {
  return interview(async (ask) => {
    async function answer(key: keyof Answers, question: string, fallback: string, read = readHost) {
      const option = options[key];
      const given =
        (option === true ? 'yes' : option === false ? 'no' : option) ??
        (options.yes ? fallback : undefined);
      if (given !== undefined) return given === fallback ? given : read(given);
      for (;;) {
        const text = await ask(fallback ? `${question} [${fallback}]` : question);
        try {
          return text ? read(text) : fallback;
        } catch (error) {
          print(errorMessage(error));
        }
      }
    }
    const name = await answer('name', 'What is the instance called?', 'Eludris', readName);
    const domain = await answer(
      'domain',
      'Which domain points here, for HTTPS? (Enter for none)',
      '',
    );
    const host =
      domain ||
      (await answer('host', 'At which address do clients reach this machine?', 'localhost'));
    // A script that pipes in the answers above goes on working.
    const later: typeof answer = (key, question, fallback, read) =>
      answer(key, question, fallback, read).catch((error: unknown) =>
        error instanceof NoAnswer ? fallback : Promise.reject(error as Error),
      );
    const quota = (key: keyof Answers, whose: string, fallback: string) =>
      later(key, `How much may ${whose} store? (a size, or none)`, fallback, readQuota);
    const calls = 'Run a voice server? It needs port 7162 open for UDP and TCP. (yes or no)';
    return {
      ...{ name, domain, host },
      userQuota: await quota('userQuota', 'each user', '2GB'),
      anonymousQuota: await quota('anonymousQuota', 'all anonymous uploads', '2GB'),
      instanceQuota: await quota('instanceQuota', 'the whole instance', 'none'),
      voice: (await later('voice', calls, 'no', readYesOrNo)) === 'yes',
    };
  });
}

async function createInstance(folder: string, options: DeployOptions): Promise<void> {
  const taken = ['.env', COMPOSE_FILE, 'Caddyfile', 'data'].find((name) =>
    existsSync(join(folder, name)),
  );
  if (taken) {
    throw new SetupError(`${folder} holds ${taken} already. Name a new folder with --dir.`);
  }
  const answers = await gatherAnswers(options);
  mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
  process.chdir(folder);
  if (existsSync('Eludris.toml')) print('Keeping the Eludris.toml that is here.');
  else writeFileSync('Eludris.toml', settingsFile(answers));
  // The containers' user must be able to read it, whatever the operator's umask.
  chmodSync('Eludris.toml', 0o644);
  writeFileSync('.env', environmentFile(answers), { mode: PRIVATE_FILE });
  copyReleaseFiles();
  print(`Wrote the instance to ${folder}. The first start builds its images.`);
}

/** Starts the instance in the current folder, with its settings as they are now. */
export async function launch(): Promise<void> {
  closeDeployment();
  // A slip in Eludris.toml is clearer here than in a container's log.
  const config = loadConfig();
  // Compose restarts a container when its labels change, but not when a mounted file does.
  process.env.ELUDRIS_CONF_HASH = createHash('sha256')
    .update(config.settingsPath ? readFileSync(config.settingsPath) : '')
    .digest('hex');
  fitToThisMachine();
  await bringUp();
  print('', `${config.instanceName} is running:`, '');
  for (const name of SERVICES) print(`  ${name.padEnd(12)} ${config.urls[name]}`);
  print('', '"eludris doctor" checks that these addresses answer.');
  print('Until there is an admin, "eludris logs oprish" shows a link that makes the first.');
}

export async function deploy(folder: string, options: DeployOptions): Promise<void> {
  requireDocker();
  if (!isDeployed(folder)) {
    await createInstance(folder, options);
  } else if (Object.keys(options).some((key) => key !== 'yes')) {
    print(
      `${folder} is set up already, so its settings stay. To change them, edit Eludris.toml and .env.`,
    );
  }
  process.chdir(folder);
  await launch();
}
