import { existsSync } from 'node:fs';
import { Client } from '@eludris/client';
import { describeWith, eventually, launchChromium, TestUser, Visitor } from '@eludris/testing';
import { clientOn, readEncrypted } from './devices';
import { pinnedJson, pinnedPath, releases } from './release';
import { loadData } from './stored-data';

const withDevices = releases().filter((release) =>
  existsSync(pinnedPath(release, 'sqlite', 'devices.json')),
);

describe.each(withDevices)('what the devices of %s hold', (release) => {
  const { founder, friend, places, readable, browser } = pinnedJson(
    release,
    'sqlite',
    'devices.json',
  );
  let instance, url;
  beforeAll(async () => {
    // On the clients' own clock, since they sign the time.
    instance = await (await loadData(pinnedPath(release, 'sqlite'), 'sqlite', Date.now())).start();
    ({ url } = instance.oprish);
  });

  it('opens all that was encrypted, and keeps a verified contact', async () => {
    for (const device of [founder, friend])
      expect(await readEncrypted(clientOn(url, device), places)).toMatchObject(readable);
    const { state } = await clientOn(url, founder).encryption.contact(friend.userId);
    expect(state).toBe('verified');
  });

  it('opens the same on a new device, by the recovery code', async () => {
    for (const [name, { recoveryCode }] of Object.entries({ founder, friend })) {
      const client = new Client(url);
      await client.logIn(name, TestUser.password);
      await client.encryption.recover(recoveryCode);
      expect(await readEncrypted(client, places)).toMatchObject(readable);
    }
  });

  describeWith(['chromium'], 'in a browser', () => {
    it('is still logged in, reads with its keys, and sends its draft', async () => {
      const storageState = JSON.parse(JSON.stringify(browser.state).replaceAll(browser.url, url));
      const { channelId, text, file } = browser.draft;
      const address = `${url}/app#/c/${channelId}`;
      const visitor = await Visitor.open(await launchChromium(), address, undefined, {
        storageState,
      });
      await visitor.message('Under a renewed key').waitFor();
      expect(await visitor.composer.inputValue()).toBe(text);
      await visitor.sees(file);
      await visitor.composer.press('Enter');
      await eventually(async () =>
        expect((await readEncrypted(clientOn(url, founder), places)).direct.at(-1)).toMatchObject({
          content: text,
          status: 'opened',
          files: ['In a draft'],
        }),
      );
      expect(visitor.faults).toEqual([]);
    });
  });

  it('goes on writing in every chain, and admits by an invite from then', async () => {
    const [writer, reader] = [founder, friend].map((device) => clientOn(url, device));
    await writer.encryption.rotate(places.channels.group);
    for (const channelId of Object.values(places.channels)) {
      const { id: messageId } = await writer.send(channelId, 'Afterwards');
      expect(await reader.api.getMessage({ channelId, messageId })).toMatchObject({
        content: 'Afterwards',
        encryption: { status: 'opened' },
      });
    }

    const newcomer = new Client(url);
    await newcomer.logIn('moderator', TestUser.password);
    await newcomer.encryption.setUp();
    await newcomer.api.acceptInvite({ code: places.invite.code });
    await newcomer.encryption.join(places.sphere, places.invite.secret);
    expect((await newcomer.encryption.place(places.sphere)).state).toBe('waiting');
  });
});
