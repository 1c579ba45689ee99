import { resolve } from 'node:path';
import { readDeployment, VARIABLES, type Deployment } from './deployment';
import { Environment, type Variables } from './environment';
import { resolveSettings, type Settings } from './settings';
import { parseSettingsFile } from './settings-file';
import { likelyMeant } from './suggest';
import { readTextFile } from './text-file';

export interface Config extends Settings, Deployment {
  /** The Eludris.toml that was read, if there is one. */
  settingsPath: string | undefined;
  /** What the operator should hear about, though it does not stop the start. */
  notices: string[];
}

// Other programs may share the file, so an unknown name is no error.
function misspeltVariables(env: Environment): string[] {
  return Object.keys(env.fromFile).flatMap((name) => {
    const meant = likelyMeant(name.toUpperCase(), [...VARIABLES]);
    return meant && meant !== name
      ? [env.fault(name, `is not a setting, but ${meant} is`).message]
      : [];
  });
}

/** Reads .env alone, for a voice server, which has no use for the secrets in Eludris.toml. */
export const loadDeployment = (folder = process.cwd()): Deployment =>
  readDeployment(new Environment(resolve(folder, '.env'), process.env), folder);

/** Reads .env and Eludris.toml from a folder. Variables of the process win over .env. */
export function loadConfig(folder = process.cwd(), variables: Variables = process.env): Config {
  const env = new Environment(resolve(folder, '.env'), variables);
  const deployment = readDeployment(env, folder);
  const notices = misspeltVariables(env);

  const named = env.get('ELUDRIS_CONF');
  const path = resolve(folder, named ?? 'Eludris.toml');
  const text = readTextFile(path);
  if (text === undefined) {
    // The original's example .env names the default path, which need not exist.
    if (named !== undefined && named !== 'Eludris.toml') {
      throw env.fault('ELUDRIS_CONF', `names ${path}, which does not exist`);
    }
    notices.push('No Eludris.toml found, so the instance runs on its defaults.');
  }
  const file = text === undefined ? { instance_name: 'Eludris' } : parseSettingsFile(path, text);

  return {
    ...deployment,
    ...resolveSettings(file, deployment),
    settingsPath: text === undefined ? undefined : path,
    notices,
  };
}
