import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  fixture,
  describeWith,
  launchChromium,
  startInstance,
  startWebsite,
} from '@eludris/testing';

const SCRIPT = '<script>localStorage.ran = document.title = "ran"</script>';
const ACTIVE = {
  'script.svg': fixture('media/script.svg'),
  'page-named-as.png': fixture('media/page-named-as.png'),
  'late.html': `Some words first.\n${SCRIPT}`,
  'wide.html': Buffer.from(`\ufeff<html>${SCRIPT}`, 'utf16le'),
  'page.xhtml': `<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml">${SCRIPT}</html>`,
  'polyglot.html': Buffer.concat([fixture('media/animated.gif'), Buffer.from(SCRIPT)]),
};

describeWith(['chromium'], 'files in a browser', () => {
  let instance, page, elsewhere;
  beforeAll(async () => {
    instance = await startInstance({ settings: { effis: { attachment_file_size: '1MB' } } });
    page = await (await launchChromium()).newPage();
    // Another origin. At /<name> it serves that file carelessly.
    ({ url: elsewhere } = await startWebsite(({ url }, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).end(ACTIVE[url.slice(1)]),
    ));
  });

  const urlOf = async (content, name) =>
    `${instance.effis.url}/${(await instance.effis.upload(content, name)).body.id}`;

  async function titleAt(url) {
    const tab = await page.context().browser().newPage();
    try {
      await tab.goto(url);
      return await tab.title();
    } catch (error) {
      if (error.message.includes('Download is starting')) return 'downloaded';
      throw error;
    } finally {
      await tab.close();
    }
  }

  it.each(Object.keys(ACTIVE))('never runs %s, uploaded or static', async (name) => {
    writeFileSync(join(instance.folder, 'data/files/static', name), ACTIVE[name]);
    expect(await titleAt(`${elsewhere}/${name}`)).toBe('ran');
    expect(await titleAt(await urlOf(ACTIVE[name], name))).not.toBe('ran');
    expect(await titleAt(`${instance.effis.url}/static/${name}`)).not.toBe('ran');
  });

  it('does not let a page load an upload as a script', async () => {
    const url = await urlOf('document.title = "ran"', 'a.js');
    await page.goto(elsewhere);
    await expect(page.addScriptTag({ url })).rejects.toThrow(/Failed to load script/);
  });

  it('shows a cleaned photo upright, and plays video and sound in a tab of their own', async () => {
    await page.goto(await urlOf(fixture('media/portrait-gps.jpg')));
    expect(await page.$eval('img', (img) => [img.naturalWidth, img.naturalHeight])).toEqual([
      48, 64,
    ]);
    for (const name of ['clip.webm', 'sound-only.mp4']) {
      await page.goto(await urlOf(fixture(`media/${name}`)));
      await page.waitForFunction('document.querySelector("video").duration > 0');
    }
  });

  it('lets a page on another origin upload, read the headers, and read a refusal', async () => {
    await page.goto(elsewhere);
    const upload = (size) =>
      page.evaluate(
        async ([url, length]) => {
          const body = new FormData();
          body.append('file', new Blob([new Uint8Array(length)]), 'a "b"\n🎉.bin');
          const reply = await fetch(url, { method: 'POST', body, headers: { authorization: 'x' } });
          return { sent: reply.headers.get('x-ratelimit-sent-bytes'), ...(await reply.json()) };
        },
        [instance.effis.url, size],
      );
    expect(await upload(10)).toMatchObject({
      name: 'a "b"\n🎉.bin',
      sent: expect.stringMatching(/^\d+$/),
    });
    expect(await upload(50e6)).toMatchObject({ status: 422, data: { field_name: 'file' } });
  });
});
