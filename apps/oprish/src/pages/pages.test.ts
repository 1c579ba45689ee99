import {
  describeWith,
  eventually,
  freePort,
  launchChromium,
  startInstance,
  startNginx,
  Visitor,
} from '@eludris/testing';

it('serves the web client under a strict policy', async () => {
  const { oprish, output } = await startInstance();
  expect(/http[^\s"]+/.exec(output)[0]).toBe(`${oprish.url}/app`);
  const { headers, bytes } = await oprish.get('/app', { 'accept-encoding': 'identity' });
  expect(headers['content-security-policy']).toContain("default-src 'none'");
  expect(headers['content-security-policy']).not.toMatch(/unsafe|\*/);

  const sources = [...bytes.toString().matchAll(/<script[^>]* src="([^"]+)"/g)];
  expect(sources).toHaveLength(1);
  const script = await oprish.get(`/${sources[0][1]}`, { 'accept-encoding': 'gzip' });
  expect(script).toMatchObject({ status: 200, headers: { 'content-encoding': 'gzip' } });
});

it('sends a browser from the bare address to the app, and any other client JSON', async () => {
  const { oprish } = await startInstance();
  const accept = 'text/html,application/xhtml+xml,*/*;q=0.8';
  const answerTo = async (headers, path = '/') => {
    const reply = await oprish.get(path, headers);
    return reply.headers.location ?? reply.body.instance_name;
  };
  expect(await answerTo({ accept, 'sec-fetch-dest': 'document' })).toBe('/app');
  expect(await answerTo({ accept, 'upgrade-insecure-requests': '1' })).toBe('/app');
  // Java's default, and a script in a browser.
  expect(await answerTo({ accept: 'text/html, image/gif, image/jpeg, */*; q=.2' })).toBe('Test');
  expect(await answerTo({ accept, 'sec-fetch-dest': 'empty' })).toBe('Test');
  expect(await answerTo({ accept, 'sec-fetch-dest': 'document' }, '/?rate_limits')).toBe('Test');
});

it('serves no web client when the operator turns it off', async () => {
  const { oprish, output } = await startInstance({ settings: { oprish: { web_client: false } } });
  expect([(await oprish.get('/app')).status, (await oprish.get('/docs')).status]).toEqual([
    404, 200,
  ]);
  expect(output).not.toContain('/app');
});

describeWith(['chromium', 'nginx'], "behind a proxy's sub-path", () => {
  let base, instance, browser;
  beforeAll(async () => {
    const port = await freePort();
    base = `http://127.0.0.1:${port}/our/chat`;
    instance = await startInstance({
      settings: {
        oprish: { url: base },
        pandemonium: { url: `${base.replace('http', 'ws')}/gateway` },
        effis: { url: `${base}/cdn` },
      },
    });
    await startNginx(`server {
      listen 127.0.0.1:${port};
      proxy_http_version 1.1;
      proxy_set_header Upgrade $http_upgrade;
      proxy_set_header Connection $http_connection;
      location /our/chat/ { proxy_pass ${instance.oprish.url}/; }
      location /our/chat/gateway/ { proxy_pass ${instance.pandemonium.url}/; }
      location /our/chat/cdn/ { proxy_pass ${instance.effis.url}/; }
    }`);
    browser = await launchChromium();
  });

  it.each(['', 'app/'])(
    'the web client at /%s chats, uploads and can be installed',
    async (path) => {
      const user = await instance.signUp();
      const { general } = await user.createSphere();
      const visitor = await Visitor.open(browser, `${base}/${path}#/c/${general}`, user);
      await visitor.page
        .locator('input[type=file]')
        .setInputFiles('libs/testing/fixtures/media/plain.png');
      const picture = visitor.page.waitForResponse(new RegExp(`^${base}/cdn/v0.4/attachments/`));
      await visitor.say('Through the proxy');
      await visitor.message('Through the proxy').waitFor();
      expect([(await picture).status(), visitor.faults]).toEqual([200, []]);

      const tools = await visitor.page.context().newCDPSession(visitor.page);
      const { manifest, errors } = await tools.send('Page.getAppManifest');
      expect([errors, manifest.name, manifest.startUrl]).toEqual([[], 'Test', `${base}/app`]);
      expect((await fetch(manifest.icons[0].url)).headers.get('content-type')).toBe('image/png');
      const { installabilityErrors } = await tools.send('Page.getInstallabilityErrors');
      expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
      expect(
        await visitor.page.evaluate('navigator.serviceWorker.ready.then(({ scope }) => scope)'),
      ).toBe(`${base}/app`);
    },
  );

  it('the reference shows the routes of both services, and loads nothing from outside', async () => {
    const visitor = await Visitor.open(browser, `${base}/docs`);
    await visitor.sees('/welcome');
    // So long a list is drawn only as it comes into view.
    await eventually(async () => {
      await visitor.page.mouse.wheel(0, 400);
      expect(await visitor.page.getByText('/spheres/{sphere}/roles').count()).toBeGreaterThan(0);
    });
    await visitor.press('Effis 0.4');
    await visitor.sees('/proxy');
    expect(visitor.faults).toEqual([]);
  });
});
