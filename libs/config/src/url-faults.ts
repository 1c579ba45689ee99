import { PREFIX } from '@eludris/todel';
import { SERVICES, type Deployment, type ServiceName } from './deployment';
import type { Settings } from './settings';

export interface UrlFault {
  service: ServiceName;
  cause: string;
  fix: string;
}

const LOOPBACK = /^(localhost|127\.[\d.]+|\[?::1\]?)$/;
const ANY_ADDRESS = /^(0\.0\.0\.0|\[::\])$/;

/** Advertised URLs that no client can use, although the instance may well answer at them from here. */
export function urlFaults({
  urls,
  listen,
}: Pick<Settings & Deployment, 'urls' | 'listen'>): UrlFault[] {
  return SERVICES.flatMap((service): UrlFault[] => {
    const [url, key, { host }] = [urls[service], `${service}.url`, listen[service]];
    const { hostname, pathname } = new URL(url);
    if (pathname.replace(/\/+$/, '').endsWith(PREFIX)) {
      const cause = `${key} ends in ${PREFIX}, so clients are sent to ${PREFIX}${PREFIX}`;
      return [{ service, cause, fix: `Take ${PREFIX} off ${key} in Eludris.toml.` }];
    }
    if (!ANY_ADDRESS.test(hostname) && (!LOOPBACK.test(hostname) || LOOPBACK.test(host))) return [];
    return [
      {
        service,
        cause: `${service} listens on ${host} but advertises ${url}, which sends other machines to themselves`,
        fix: `Set ${key} in Eludris.toml to the address at which clients reach this machine, or listen on 127.0.0.1 only.`,
      },
    ];
  });
}
