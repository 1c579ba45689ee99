export { EncryptedFile } from './file';
export { Lock } from './lock';
export { Notices } from './notices';
export { OwnKey } from './own-key';
export { SafetyNumber } from './safety-number';
