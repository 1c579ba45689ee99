import { loadConfig, SetupError, type Config } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import { inContainer } from '../compose/docker';
import { isDeployed } from '../compose/folder';
import { print } from '../output';
import { addressChecks } from './addresses';
import { Caution, Diagnosis, type Check } from './check';
import { asPublished, deploymentChecks } from './deployment';
import { federationChecks } from './federation';
import { mailCheck, serverChecks } from './servers';
import { strangersChecks } from './strangers';
import { voiceChecks } from './voice';

export interface DoctorOptions {
  serversOnly?: boolean;
  mail?: string;
}

type Verdict = 'ok' | 'warn' | 'FAIL' | 'skip';

type Outcome = [verdict: Verdict, findings: string[], fix?: string];

async function examine(check: Check, earlier: Map<string, Verdict>): Promise<Outcome> {
  const lacking = check.needs?.find((name) => /FAIL|skip/.test(earlier.get(name) ?? ''));
  if (lacking) return ['skip', [`needs ${lacking} to pass`]];
  try {
    return ['ok', [await check.run()]];
  } catch (error) {
    const findings = error instanceof SetupError ? error.lines : [errorMessage(error)];
    const { fix } = error instanceof Diagnosis ? error : check;
    return [error instanceof Caution ? 'warn' : 'FAIL', findings, fix];
  }
}

async function failuresAmong(checks: Check[]): Promise<number> {
  const verdicts = new Map<string, Verdict>();
  let failures = 0;
  for (const check of checks) {
    const [verdict, [finding = '', ...more], fix] = await examine(check, verdicts);
    verdicts.set(check.name, verdict);
    if (verdict === 'FAIL') failures++;
    print(`${verdict.padEnd(4)}  ${check.name.padEnd(11)}  ${finding}`, ...more);
    if (fix !== undefined) print(`      Fix: ${fix}`);
  }
  return failures;
}

/** The database and the bus of a deployed instance can be reached only from a container. */
const containerCheck = (mail: string | undefined): Check => ({
  name: 'containers',
  async run() {
    await inContainer([
      'doctor',
      '--servers-only',
      ...(mail === undefined ? [] : [`--mail=${mail}`]),
    ]);
    return 'they reach all that they need';
  },
  fix: 'Follow the advice above, or start the instance with "eludris deploy".',
});

export async function doctor({ serversOnly, mail }: DoctorOptions): Promise<void> {
  let config: Config | undefined;
  const configCheck: Check = {
    name: 'config',
    run() {
      config = loadConfig();
      return Promise.resolve([config.settingsPath ?? [], config.notices].flat().join(' '));
    },
    fix: 'Correct that line. docs/configuration.md lists every setting.',
  };
  if (serversOnly) config = loadConfig();
  else await failuresAmong([configCheck]);
  if (!config) throw new SetupError('The other checks need a valid config.');

  const checks = isDeployed()
    ? [containerCheck(mail), ...deploymentChecks()]
    : [...serverChecks(config), ...(mail === undefined ? [] : [mailCheck(config, mail)])];
  if (!serversOnly)
    checks.push(
      ...strangersChecks(config),
      ...addressChecks(isDeployed() ? asPublished(config) : config),
      ...voiceChecks(config, isDeployed()),
      ...federationChecks(config),
    );
  const failures = await failuresAmong(checks);
  if (failures > 0) throw new SetupError(`${failures} of the checks failed.`);
}
