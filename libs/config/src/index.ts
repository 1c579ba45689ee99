export { loadConfig, loadDeployment, type Config } from './config';
export { localUrl, SERVICES, type Deployment, type S3Bucket, type ServiceName } from './deployment';
export { readPeerAddress, type FederationSettings, type PeerAddress } from './federation';
export { appUrl, instanceInfo, instanceInfoV03 } from './instance-info';
export { createLogger, type Logger } from './logger';
export { makePrivate, openModeOf, PRIVATE_FILE, PRIVATE_FOLDER } from './private-files';
export type { Provider, Settings } from './settings';
export { SetupError, withoutPassword } from './setup-error';
export { parseSize } from './size';
export { escapeLine, stackLines } from './terminal-text';
export { urlFaults } from './url-faults';
export {
  embeddedVoiceUrl,
  type MediaAddress,
  type VoiceHosting,
  type VoiceSettings,
} from './voice';
export { waitForServer } from './wait-for-server';
