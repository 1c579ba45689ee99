import { appUrl, type Config } from '@eludris/config';
import { Router, type Request } from 'express';

/**
 * `Accept` cannot tell, as Java and others ask for HTML by default. A browser that opens a page
 * sends one of these two: the first only over HTTPS, the second also without.
 */
const opensPage = (request: Request): boolean =>
  (request.get('Sec-Fetch-Dest') === 'document' ||
    request.get('Upgrade-Insecure-Requests') === '1') &&
  /\btext\/html\b/.test(request.get('Accept') ?? '');

/** `folder` leads from the manifest to `/app/`. */
const manifestOf = ({ instanceName, description }: Config, folder: string): object => ({
  name: instanceName,
  description: description ?? undefined,
  start_url: `${folder}../app`,
  scope: `${folder}../app`,
  display: 'standalone',
  background_color: '#1e1f29',
  theme_color: '#5146d9',
  icons: [192, 512].flatMap((side) =>
    ['any', 'maskable'].map((purpose) => ({
      src: `${folder}icon-${side}.png`,
      sizes: `${side}x${side}`,
      type: 'image/png',
      purpose,
    })),
  ),
});

/** The ways into the web client: the bare address, and installing it. */
export function frontDoor(config: Config): Router {
  const router = Router();
  router.get('/', (request, response, next) => {
    if (request.url !== '/' || !opensPage(request)) return next();
    response.set('Cache-Control', 'no-store').redirect(new URL(appUrl(config)).pathname);
  });
  for (const [path, folder] of Object.entries({ '/app': '', '/app/app': '../' })) {
    router.get(`${path}/manifest.webmanifest`, (_request, response) => {
      response.type('webmanifest').send(JSON.stringify(manifestOf(config, folder)));
    });
  }
  return router;
}
