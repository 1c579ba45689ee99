import { Client } from '@eludris/client';
import { describeWith, launchChromium, startInstance, Visitor } from '@eludris/testing';

describeWith(['chromium'], 'the outbox', () => {
  it('sends nothing readable to a group that was encrypted while the browser was away', async () => {
    const instance = await startInstance();
    const [ada, ben] = [await instance.signUp('ada'), await instance.signUp('ben')];
    const group = await ada.make('/channels', { name: 'Us', members: [ben.id] });
    await ada.say(group, 'Before');
    const [writes, link] = [[], { isDown: false }];
    async function prepare(page) {
      // The socket stays open and hears nothing, as it does after a laptop has slept.
      await page.routeWebSocket(/./, (socket) =>
        socket.connectToServer().onMessage((data) => link.isDown || socket.send(data)),
      );
    }
    const address = `${instance.oprish.url}/app#/c/${group}`;
    const visitor = await Visitor.open(await launchChromium(), address, ben, { prepare });
    const { page } = visitor;
    await visitor.message('Before').waitFor();

    link.isDown = true;
    await page.context().setOffline(true);
    await page.clock.setSystemTime(Date.now() + 5000);
    const file = { name: 'hush.txt', mimeType: 'text/plain', buffer: Buffer.from('hush') };
    await page.locator('.composer input[type=file]').setInputFiles([file]);
    await visitor.say('hush');
    const { encryption } = new Client(instance.oprish.url, { token: ada.token });
    await encryption.setUp();
    await encryption.enable(group);
    page.on(
      'request',
      (request) =>
        /\/messages$/.test(request.url()) &&
        request.method() === 'POST' &&
        writes.push(request.postData()),
    );
    await page.context().setOffline(false);

    await page.locator('.pending').getByText('This device does not have your key').waitFor();
    expect(writes).toEqual([]);
    expect(await instance.query('select name from files')).toEqual([{ name: 'encrypted' }]);
  });
});
