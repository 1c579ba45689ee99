import { appUrl, localUrl, SERVICES, type Config, type Logger } from '@eludris/config';
import { isTerminal, printError } from './output';

/** Tells a newcomer where the three services answer, and what to try. */
export function announce(config: Config, log: Logger): void {
  const oprish = localUrl(config, 'oprish');
  const app = config.webClient ? `${oprish}/app` : undefined;
  const example = config.lobby
    ? `curl -d '{"author":"me","content":"Hello!"}' ${oprish}/messages`
    : `curl ${oprish}`;
  // Standard output is the log, which stays JSON when a program reads it.
  if (!isTerminal('stdout')) {
    const urls = Object.fromEntries(SERVICES.map((name) => [name, localUrl(config, name)]));
    log.info({ app, ...urls, try: example }, 'Started');
  }
  printError(
    '',
    `${config.instanceName} is running, with its data in ${config.dataFolder}`,
    '',
    ...(app ? [`  Open the chat at       ${app}`, ''] : []),
    `  Oprish (REST)          ${oprish}`,
    `  Pandemonium (gateway)  ${localUrl(config, 'pandemonium')}`,
    `  Effis (files)          ${localUrl(config, 'effis')}`,
    `  API reference          ${oprish}/docs`,
    '',
    'Try it:',
    '',
    `  ${example}`,
    '',
  );
}

/** Not through the log, which holds no secrets and may be shipped elsewhere. */
export function offerAdmin(config: Config, code: string): void {
  const how = config.webClient
    ? 'Open this link, which works once, to become the first:'
    : `To become the first, send {"code":"${code}"} to POST /v0.4/admin/claim with your token.`;
  printError(
    '',
    `This instance has no admin. ${how}`,
    '',
    ...(config.webClient ? [`  ${appUrl(config)}#/claim/${code}`, ''] : []),
    'Or run "eludris users promote <user>".',
  );
}
