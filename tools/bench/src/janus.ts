import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  answerOffer,
  freePort,
  offerAudio,
  tempFolder,
  TestProcess,
  type MediaEnd,
} from '@eludris/testing';
import { WebSocket } from 'ws';

const ROOM = 1;

interface Reply {
  janus: string;
  transaction?: string;
  data?: { id: number };
  plugindata?: { data: { id?: number; error?: string } };
  jsep?: { sdp: string };
}

/** Debian's Janus, with only its video room and its WebSocket, which listens on loopback. */
export async function startJanus(): Promise<{ pid: number; url: string }> {
  const modules = readdirSync('/usr/lib')
    .map((name) => join('/usr/lib', name, 'janus'))
    .find(existsSync);
  if (!modules) throw new Error("This needs Debian's janus package");
  const [folder, port] = [tempFolder(), await freePort()];
  for (const path of ['plugins/libjanus_videoroom.so', 'transports/libjanus_websockets.so']) {
    mkdirSync(join(folder, path, '..'));
    symlinkSync(join(modules, path), join(folder, path));
  }
  const files = {
    janus: `general: { plugins_folder = "${folder}/plugins"; transports_folder = "${folder}/transports"; loggers_folder = "${folder}"; session_timeout = 0 }`,
    'janus.transport.websockets': `general: { ws = true; ws_ip = "127.0.0.1"; ws_port = ${port} }`,
    'janus.plugin.videoroom': `room-${ROOM}: { publishers = 100; audiocodec = "opus" }`,
  };
  for (const [name, text] of Object.entries(files))
    writeFileSync(join(folder, `${name}.jcfg`), `${text}\n`);
  const janus = new TestProcess('janus', [
    '--configs-folder',
    folder,
    '--config',
    join(folder, 'janus.jcfg'),
  ]);
  await janus.printed(/WebSockets thread started/);
  return { pid: janus.pid, url: `ws://127.0.0.1:${port}` };
}

/** Gives the means to publish into the room and to subscribe to it. */
export async function openJanusRoom(url: string): Promise<{
  publish(ssrc: number): Promise<{ feed: number; media: MediaEnd }>;
  subscribe(feeds: number[], onPacket: (bytes: Buffer) => void): Promise<MediaEnd>;
}> {
  const socket = new WebSocket(url, 'janus-protocol').on('error', () => undefined);
  await once(socket, 'open');
  const waiting = new Map<string | undefined, (reply: Reply) => void>();
  socket.on('message', (text: Buffer) => {
    const reply = JSON.parse(text.toString()) as Reply;
    if (reply.janus !== 'ack') waiting.get(reply.transaction)?.(reply);
  });
  async function ask(request: object): Promise<Reply> {
    const transaction = `${waiting.size}`;
    socket.send(JSON.stringify({ ...request, transaction }));
    const reply = await new Promise<Reply>((resolve) => waiting.set(transaction, resolve));
    if (reply.janus === 'error' || reply.plugindata?.data.error)
      throw new Error(JSON.stringify(reply));
    return reply;
  }
  const session_id = (await ask({ janus: 'create' })).data?.id;
  async function attach(): Promise<(body: object, jsep?: object) => Promise<Reply>> {
    const handle_id = (await ask({ janus: 'attach', session_id, plugin: 'janus.plugin.videoroom' }))
      .data?.id;
    return (body, jsep) => ask({ janus: 'message', session_id, handle_id, body, jsep });
  }
  async function connect(media: MediaEnd, sdp: string): Promise<MediaEnd> {
    media.addCandidate(/candidate:.* udp .*typ host/.exec(sdp)?.[0] ?? '');
    await media.opened;
    return media;
  }
  return {
    async publish(ssrc) {
      const tell = await attach();
      const feed =
        (await tell({ request: 'join', ptype: 'publisher', room: ROOM })).plugindata?.data.id ?? 0;
      let answer = '';
      const media = await offerAudio(
        ssrc,
        async (sdp) =>
          (answer = (await tell({ request: 'publish' }, { type: 'offer', sdp })).jsep?.sdp ?? ''),
      );
      return { feed, media: await connect(media, answer) };
    },
    async subscribe(feeds, onPacket) {
      const tell = await attach();
      const streams = feeds.map((feed) => ({ feed }));
      const offer =
        (await tell({ request: 'join', ptype: 'subscriber', room: ROOM, streams })).jsep?.sdp ?? '';
      const media = await answerOffer(offer, onPacket);
      await tell({ request: 'start' }, { type: 'answer', sdp: media.description });
      return connect(media, offer);
    },
  };
}
