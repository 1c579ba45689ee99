export { cleanUp, onCleanUp, tempFolder } from './cleanup';
export { startCrookedFront } from './crooked-front';
export { GatewayClient } from './gateway-client';
export { HttpClient, multipart, statusesOf, type Reply } from './http-client';
export { COMMAND, isDeployed, prepareInstance, startInstance, TestInstance } from './instance';
export { freePort, run, TestProcess } from './processes';
export {
  createDatabase,
  describeWith,
  findProgram,
  hasPrograms,
  startMariaDb,
  startRedis,
  TestServer,
} from './servers';
export { signatureOf, startS3 } from './s3';
export { setClock } from './clock';
export { eventually } from './waiting';
export { fixture } from './fixtures';
export { Freezer, type TurnPoint } from './freezer';
export { launchChromium } from './browser';
export { picture, withClaimedSize } from './images';
export { box, bytesOf, element, numbers, openElement, tiffFile } from './media-files';
export { queryDatabase } from './database';
export { startNginx } from './nginx';
export { selfSignedCertificate, startSmtp } from './smtp';
export { invalidField, ok, TestUser } from './user';
export { startWebsite } from './website';
export { startTcpProxy, type TcpProxy } from './tcp-proxy';
export {
  assertContractKept,
  checkReply,
  payloadProblem,
  replyProblem,
  SNAPSHOTS,
} from './contract';
export { Visitor } from './visitor';
export { startProvider } from './provider';
export { totpCode } from './totp';
export { startBadLink } from './voice/bad-link';
export { Caller } from './voice/caller';
export { answerOffer, offerAudio, rtpPacket, type MediaEnd } from './voice/media-end';
export { startVoiceServer, steering, VOICE_SECRET, type TestVoiceServer } from './voice/server';
export { launchTone, Talker, TONES } from './voice/talker';
export { startTurn } from './voice/turn';
export { startPushService } from './push-service';
export { Front } from './federation/front';
export { Site, type SiteOptions } from './federation/site';
export { MockPeer } from './federation/mock-peer';
export { RevoltSocket } from './revolt/socket';
