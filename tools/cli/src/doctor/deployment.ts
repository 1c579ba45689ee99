/** What only an instance in containers has. */
import type { Config } from '@eludris/config';
import { composeVariables, NO_IPV6 } from '../compose/variables';
import { Caution, type Check } from './check';

/** With the address that Docker listens on for the services. */
export function asPublished(config: Config): Config {
  const host = composeVariables().PUBLISH_ADDRESS || '0.0.0.0';
  const listen = Object.entries(config.listen).map(([name, { port }]) => [name, { host, port }]);
  return { ...config, listen: Object.fromEntries(listen) as Config['listen'] };
}

export function deploymentChecks(): Check[] {
  const { COMPOSE_PROFILES = '', CADDY_NETWORK } = composeVariables();
  const fix =
    'With Docker 27 or later, take CADDY_NETWORK out of .env. Or give the domain no AAAA record.';
  const run = () =>
    CADDY_NETWORK === 'ipv4-only'
      ? Promise.reject(new Caution(NO_IPV6, fix))
      : Promise.resolve("Caddy's network has IPv6");
  return COMPOSE_PROFILES.includes('https') ? [{ name: 'ipv6', run, fix }] : [];
}
