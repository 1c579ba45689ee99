import { localUrl, SetupError, type Deployment, type Logger } from '@eludris/config';
import { Control } from './control';
import { Bridges } from './network/bridges';
import { Candidates } from './network/candidates';
import { openEngine } from './network/engine';
import { openPort } from './network/port';
import { serveTcpMedia } from './network/tcp-media';
import { openTurnPort } from './network/turn-port';
import { Seats } from './seats';
import { serveSignalling } from './signalling/signalling';

const MIN_SECRET_LENGTH = 16;

function urlOf(deployment: Deployment): string {
  const { url, host, port, publicAddresses } = deployment.voiceHosting;
  const first = host === '0.0.0.0' || host === '::' ? publicAddresses[0] : undefined;
  if (url !== undefined || !first) return url ?? localUrl(deployment, 'voice');
  return `ws://${first.host.includes(':') ? `[${first.host}]` : first.host}:${first.port ?? port}`;
}

export async function start({
  deployment,
  log,
}: {
  deployment: Deployment;
  log: Logger;
}): Promise<{ stop(): Promise<void> }> {
  const { voiceHosting: hosting } = deployment;
  if (hosting.secret === undefined)
    throw new SetupError(
      'To run voice, set VOICE_SECRET to a long random text, and give Oprish the same.',
    );
  if (hosting.secret.length < MIN_SECRET_LENGTH)
    log.warn(
      `VOICE_SECRET has under ${MIN_SECRET_LENGTH} characters. Whoever guesses it can listen to any call`,
    );

  const url = urlOf(deployment);
  const engine = await openEngine(hosting);
  const seats = new Seats(log);
  const control = new Control(hosting.secret, url, seats);
  const bridges = new Bridges(hosting);
  const candidates = new Candidates(hosting, url, log);
  const { host, turnPort } = hosting;
  const closeTurnPort =
    turnPort === undefined ? undefined : await openTurnPort(host, turnPort, bridges);
  const port = await openPort(hosting, {
    onControl: (socket) => control.accept(socket),
    onSignalling: (socket) => serveSignalling(socket, { seats, engine, bridges, candidates, log }),
    onMedia: (socket) => serveTcpMedia(socket, bridges),
  });

  return {
    async stop() {
      // First, so that Oprish keeps the seats, and their clients come back to another server.
      control.stop();
      seats.stop();
      closeTurnPort?.();
      await port.stop();
      engine.stop();
    },
  };
}
