import { loadConfig, SetupError, type Config } from '@eludris/config';
import { errorMessage } from '@eludris/todel';
import { inContainer } from '../compose/docker';
import { isDeployed } from '../compose/folder';
import { addressChecks } from './addresses';
import type { Check } from './check';
import { serverChecks } from './servers';

async function passes(check: Check): Promise<boolean> {
  const name = check.name.padEnd(11);
  try {
    console.log(`ok    ${name}  ${await check.run()}`);
    return true;
  } catch (error) {
    console.log(`FAIL  ${name}  ${errorMessage(error)}\n      Fix: ${check.fix}`);
    return false;
  }
}

/** The database and the bus of a deployed instance can be reached only from a container. */
const containerCheck: Check = {
  name: 'containers',
  run: () => inContainer(['doctor', '--servers-only']).then(() => 'they reach all that they need'),
  fix: 'Follow the advice above, or start the instance with "eludris deploy".',
};

export async function doctor(serversOnly: boolean): Promise<void> {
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
  else await passes(configCheck);
  if (!config) throw new SetupError('The other checks need a valid config.');

  const checks = [
    ...(isDeployed() ? [containerCheck] : serverChecks(config)),
    ...(serversOnly ? [] : addressChecks(config)),
  ];
  let failures = 0;
  for (const check of checks) if (!(await passes(check))) failures++;
  if (failures > 0) throw new SetupError(`${failures} of the checks failed.`);
}
