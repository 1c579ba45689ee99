import { describeWith, launchChromium, startInstance, Visitor } from '@eludris/testing';

describeWith(['chromium'], 'members in the web client', () => {
  it('are loaded for the sphere that is opened, and only its presence is heard', async () => {
    const [instance, browser] = await Promise.all([startInstance(), launchChromium()]);
    const [ada, near, far] = await Promise.all(
      ['ada', 'near', 'far'].map((name) => instance.signUp(name)),
    );
    const [open, other] = [await ada.createSphere({}, near), await ada.createSphere({}, far)];
    const visitor = await Visitor.open(browser, `${instance.oprish.url}/app`);
    let heard = '';
    visitor.page.on('websocket', (socket) =>
      socket.on('framereceived', ({ payload }) => (heard += payload)),
    );
    await visitor.logIn(ada.username);
    const shows = ({ username }, status) =>
      visitor.page
        .locator('.people .entry', { hasText: username })
        .getByRole('img', { name: status, exact: true })
        .waitFor();

    await visitor.go(`c/${open.general}`);
    await shows(near, 'offline');
    await far.connect();
    await near.connect();
    await shows(near, 'online');
    expect([heard.includes(`${near.id}`), heard.includes(`${far.id}`)]).toEqual([true, false]);

    await visitor.go(`c/${other.general}`);
    await shows(far, 'online');
    expect(visitor.faults).toEqual([]);
  });
});
