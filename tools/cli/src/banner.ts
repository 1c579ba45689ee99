import { localUrl, type Config } from '@eludris/config';

/** What a newcomer sees once all three services answer. */
export function banner(config: Config): string {
  const oprish = localUrl(config, 'oprish');
  const example = config.lobby
    ? `curl -d '{"author":"me","content":"Hello!"}' ${oprish}/messages`
    : `curl ${oprish}`;
  return `
${config.instanceName} is running, with its data in ${config.dataFolder}

  Oprish (REST)          ${oprish}
  Pandemonium (gateway)  ${localUrl(config, 'pandemonium')}
  Effis (files)          ${localUrl(config, 'effis')}

Try it:

  ${example}
`;
}
