import { appUrl, type Config } from '@eludris/config';
import { Caution, type Check } from './check';

const IS_UNENCRYPTED = /^http:\/\/(?!(localhost|127\.[\d.]+|\[::1\])([:/]|$))/i;

export const providerChecks = (config: Config): Check[] =>
  config.providers.map((provider) => ({
    name: `sign-in ${provider.id}`,
    async run() {
      await (await import('@eludris/oprish/operator')).checkProvider(config, provider);
      if (IS_UNENCRYPTED.test(provider.issuer))
        throw new Caution(
          'Whoever is on the way to the provider can sign in as anyone',
          'Give it an https URL.',
        );
      if (!config.webClient)
        throw new Caution(
          `The provider sends people back to ${appUrl(config)}, which is turned off`,
          'Set oprish.web_client = true, or have the proxy serve your own client there.',
        );
      return `${provider.issuer} knows this client. Its redirect URI must be ${appUrl(config)}`;
    },
    fix: `Check that the provider runs, and issuer, client_id, client_secret and client_auth under [sign_in.providers.${provider.id}].`,
  }));
