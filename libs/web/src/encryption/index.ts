export { AdminLinks } from './admin-links';
export { EncryptedFile } from './file';
export { confirmEnding, type Ending } from './last-copy';
export { Lock } from './lock';
export { Notices } from './notices';
export { OwnKey } from './own-key';
export { UnkeptCodeBanner } from './recovery-code';
export { SafetyNumber } from './safety-number';
