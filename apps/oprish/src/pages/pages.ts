import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { embeddedVoiceUrl, type Config } from '@eludris/config';
import { Router, type RequestHandler } from 'express';
import { frontDoor } from './front-door';

const NAMED_BY_CONTENT = /-[A-Z\d]{8}\.js$/;

/** Serves a folder that the build put beside the bundle, with its index.html at `/<name>`. */
function page(name: string, policy: string[], scripts = "script-src 'self'"): RequestHandler {
  const folder = join(import.meta.dirname, 'pages', name);
  const headers = {
    'Content-Security-Policy': [
      "default-src 'none'",
      scripts,
      "base-uri 'none'",
      "form-action 'none'",
      "frame-ancestors 'none'",
      ...policy,
    ].join('; '),
    'Referrer-Policy': 'no-referrer',
    'Cache-Control': 'no-cache',
    // The worker lies in `/app/`, and serves `/app` too.
    'Service-Worker-Allowed': `../${name}`,
    Vary: 'Accept-Encoding',
  };
  const router = Router();
  for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(extname)) {
    let loaded: { plain: Buffer; gzipped: Buffer; tag: string } | undefined;
    // Links are relative, so that any sub-path works. From `/app/` they lead one level deeper than from `/app`.
    // The files in `at/` are served under any number, which gives each visited instance modules of its own.
    const path = file.replace(/^at[/\\]/, 'at/:copy/');
    const paths =
      file === 'index.html' ? [`/${name}`] : [`/${name}/${path}`, `/${name}/${name}/${path}`];
    router.get(paths, (request, response) => {
      if (!loaded) {
        const plain = readFileSync(join(folder, file));
        loaded = {
          plain,
          gzipped: gzipSync(plain),
          tag: createHash('sha256').update(plain).update(policy.join()).digest('base64url'),
        };
      }
      const compress = request.acceptsEncodings('gzip') !== false;
      response.type(extname(file)).set({
        ...headers,
        ...(NAMED_BY_CONTENT.test(file) && { 'Cache-Control': 'max-age=31536000, immutable' }),
        ETag: `W/"${loaded.tag}"`,
        ...(compress && { 'Content-Encoding': 'gzip' }),
      });
      response.send(compress ? loaded.gzipped : loaded.plain);
    });
  }
  return router;
}

/** Other instances' voice servers, and those from VOICE_SERVERS, name their own URLs, and may do so after a page has loaded. */
function voiceSources({ voice, voiceHosting, urls, federation }: Config): string {
  if (federation.mode !== 'off') return ' ws: wss:';
  if (!voice.enabled) return '';
  if (voiceHosting.servers.length > 0) return ' ws: wss:';
  return ` ${new URL(embeddedVoiceUrl(urls.oprish, voiceHosting)).origin}`;
}

/** The API reference and the web client. Neither may reach anything but this instance. */
function routersFor(config: Config): RequestHandler[] {
  const { urls, webClient } = config;
  const [oprish, effis] = [new URL(urls.oprish).origin, new URL(urls.effis).origin];
  const gateway = new URL(urls.pandemonium).origin.replace(/^http/, 'ws');
  const reference = page('docs', [
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    `connect-src 'self' ${oprish} ${effis}`,
  ]);
  if (!webClient) return [reference];
  // A plugin is code in a string, and many add styles of their own.
  const [scripts, styles] = config.webPlugins ? [" 'unsafe-eval'", " 'unsafe-inline'"] : ['', ''];
  const client = page(
    'app',
    [
      `style-src 'self'${styles}`,
      "manifest-src 'self'",
      "worker-src 'self'",
      `img-src 'self' data: blob: ${effis}`,
      `media-src blob: ${effis}`,
      `connect-src 'self' ${effis} ${gateway}${voiceSources(config)}`,
    ],
    `script-src 'self'${scripts}`,
  );
  return [reference, client, frontDoor(config)];
}

const MAY_BE_A_PAGE = /^\/(docs|app|$)/i;

export function pages(config: Config): RequestHandler {
  const router = Router().use(routersFor(config));
  // Or every call of the API would be held against the path of each file.
  return (request, response, next) =>
    MAY_BE_A_PAGE.test(request.url) ? router(request, response, next) : next();
}
