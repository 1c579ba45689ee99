import type { Config } from '@eludris/config';
import { Caution, type Check } from './check';

/** On an instance that chooses its members, what others can still do should surprise nobody. */
export function strangersChecks(config: Config): Check[] {
  if (config.registration === 'open') return [];
  const open = [
    config.lobby && 'post in the lobby (oprish.lobby)',
    config.anonymousUploads && 'upload (effis.anonymous_uploads)',
    config.guestBrowsing && 'read profiles and public spheres (oprish.guest_browsing)',
  ].filter((each) => each !== false);
  const fix = 'Unless you mean that, remove those keys from Eludris.toml.';
  const visitors =
    config.federation.mode === 'off'
      ? ''
      : ', unless they visit from an instance that you federate with';
  const run = (): Promise<string> =>
    open.length === 0
      ? Promise.resolve(`can neither post, upload nor read profiles${visitors}`)
      : Promise.reject(new Caution(`cannot sign up freely, but can ${open.join(', ')}`, fix));
  return [{ name: 'strangers', run, fix }];
}
