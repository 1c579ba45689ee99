/** The one TCP port: health, LVSP, signalling, and media for those whose UDP is blocked. */
import { once } from 'node:events';
import { createServer as createHttpServer, type RequestListener } from 'node:http';
import { createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError, type VoiceHosting } from '@eludris/config';
import { MAX_FRAME_BYTES } from '@eludris/lvsp';
import { errorMessage } from '@eludris/todel';
import { WebSocketServer, type WebSocket } from 'ws';

const MAX_CONNECTIONS = 5000;
const MAX_SIGNAL_BYTES = 65_536;
const OPENING_MS = 5000;
const CLOSING_MS = 200;

interface Handlers {
  onControl(socket: WebSocket): void;
  onSignalling(socket: WebSocket): void;
  onMedia(socket: Socket): void;
}

const pathOf = (url = ''): string => url.replace(/\/*(\?.*)?$/, '').replace(/\/+/g, '/');

const answerPlainly: RequestListener = (request, response) => {
  const isHealth = pathOf(request.url) === '/health';
  response
    .writeHead(isHealth ? 200 : 404, { 'Content-Type': 'application/json', Connection: 'close' })
    .end(JSON.stringify({ status: isHealth ? 'ok' : 'not found', service: 'voice' }));
};

export async function openPort(
  { host, port }: VoiceHosting,
  handlers: Handlers,
): Promise<{ stop(): Promise<void> }> {
  const upgrader = (maxPayload: number) =>
    new WebSocketServer({ noServer: true, clientTracking: false, maxPayload });
  const [control, signalling] = [upgrader(MAX_FRAME_BYTES), upgrader(MAX_SIGNAL_BYTES)];
  /** With the deadline for saying what it wants. */
  const sockets = new Map<Socket, NodeJS.Timeout>();

  const http = createHttpServer(answerPlainly).on('upgrade', (request, socket, head) => {
    const isControl = pathOf(request.url) === '/lvsp';
    (isControl ? control : signalling).handleUpgrade(request, socket, head, (webSocket) => {
      clearTimeout(sockets.get(request.socket));
      webSocket.on('error', () => undefined);
      if (isControl) handlers.onControl(webSocket);
      else handlers.onSignalling(webSocket);
    });
  });

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.set(
      socket,
      setTimeout(() => socket.destroy(), OPENING_MS),
    );
    socket.on('error', () => undefined);
    socket.on('close', () => {
      clearTimeout(sockets.get(socket));
      sockets.delete(socket);
    });
    socket.once('data', (first: Buffer) => {
      socket.pause().unshift(first);
      // Media starts with the length of a short STUN packet, and HTTP with a letter.
      if (first.readUInt8(0) > 1) http.emit('connection', socket);
      else {
        clearTimeout(sockets.get(socket));
        handlers.onMedia(socket);
      }
      socket.resume();
    });
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen({ host, port }), 'listening').catch((error: unknown) => {
    throw new SetupError(
      `Cannot open TCP port ${port} for voice (${errorMessage(error)}). Stop the program that has it, or set VOICE_PORT or VOICE_ADDRESS.`,
    );
  });

  return {
    async stop() {
      await Promise.race([new Promise((resolve) => server.close(resolve)), sleep(CLOSING_MS)]);
      for (const socket of sockets.keys()) socket.destroy();
    },
  };
}
