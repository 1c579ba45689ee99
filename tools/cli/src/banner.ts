import { localUrl, SERVICES, type Config, type Logger } from '@eludris/config';

/** Tells a newcomer where the three services answer, and what to try. */
export function announce(config: Config, log: Logger): void {
  const oprish = localUrl(config, 'oprish');
  const app = config.webClient ? `${oprish}/app` : undefined;
  const example = config.lobby
    ? `curl -d '{"author":"me","content":"Hello!"}' ${oprish}/messages`
    : `curl ${oprish}`;
  // Standard output is the log, which stays JSON when a program reads it.
  if (!process.stdout.isTTY) {
    const urls = Object.fromEntries(SERVICES.map((name) => [name, localUrl(config, name)]));
    log.info({ app, ...urls, try: example }, 'Started');
  }
  console.error(`
${config.instanceName} is running, with its data in ${config.dataFolder}
${app ? `\n  Open the chat at       ${app}\n` : ''}
  Oprish (REST)          ${oprish}
  Pandemonium (gateway)  ${localUrl(config, 'pandemonium')}
  Effis (files)          ${localUrl(config, 'effis')}
  API reference          ${oprish}/docs

Try it:

  ${example}
`);
}
