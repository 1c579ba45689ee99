/** Effis's part in federation, which is loaded only while that is on. */
import { Door, Peering, presentRelayedError } from '@eludris/federation';
import type { FileStore } from '@eludris/files';
import type { Api, Dependencies } from '@eludris/http';
import { PREFIX } from '@eludris/todel';
import type { Context } from '../context';
import type { Version } from '../versions';
import { ForeignFiles } from './foreign-files';
import { homeRoutes } from './home-routes';
import { hostRoutes } from './host-routes';

export async function federationApis(
  dependencies: Dependencies,
  files: FileStore,
  version: Version,
): Promise<Api<Context>[]> {
  const { config, database } = dependencies;
  const peering = await Peering.open(config, database);
  const door = new Door(dependencies, 'effis', peering.key);
  const foreign = new ForeignFiles(config, peering, files);
  return [
    door.api(hostRoutes(door, version), version.limits),
    {
      ...version,
      prefix: `${PREFIX}/external`,
      isMirror: true,
      routes: homeRoutes(peering, foreign, version),
      presentError: presentRelayedError,
    },
  ];
}
