import {
  describeWith,
  eventually,
  freePort,
  launchChromium,
  launchTone,
  ok,
  startBadLink,
  startInstance,
  startTurn,
  startVoiceServer,
  steering,
  Talker,
  TONES,
  Visitor,
} from '@eludris/testing';
import { DEFAULT_PERMISSIONS, permissionBits } from '@eludris/todel';

const [LOW, MIDDLE, HIGH] = TONES;

const hears = (talker, ...tones) =>
  eventually(async () => expect(await talker.hears()).toEqual(tones));
const channel = ({ visitor }, name) => visitor.page.locator('.menu a.item', { hasText: name });
const tile = ({ visitor }, user) =>
  visitor.page.locator('.tile.camera', { hasText: user.username });
const control = ({ visitor }, name) =>
  visitor.press(name, visitor.page.getByRole('group', { name: 'Call controls' }));
const closeDialog = ({ visitor }) => visitor.press('Close');

/** Resolves once the browser's count of something has grown by this much, with all that has changed meanwhile. */
async function after(talker, kind, counter, amount) {
  const before = await talker.received(kind);
  return eventually(async () => {
    const entries = Object.entries(await talker.received(kind));
    const growth = Object.fromEntries(
      entries.map(([name, value]) => [name, value - (before[name] ?? 0)]),
    );
    expect(growth[counter]).toBeGreaterThanOrEqual(amount);
    return growth;
  });
}

describeWith(['chromium', 'turnserver'], 'calls in the web client', () => {
  let browsers, instance, users, sphere, lounge, ada, bob, cy;
  const urlOf = (host, route) => `${host.oprish.url}/app#/${route}`;

  beforeAll(async () => {
    [instance, ...browsers] = await Promise.all([startInstance(), ...TONES.map(launchTone)]);
    users = await Promise.all(['ada', 'bob', 'cy'].map((name) => instance.signUp(name)));
    sphere = await users[0].createSphere({ name: 'Friends' }, users[1], users[2]);
    await ok(
      users[0].patch(`/spheres/${sphere.id}`, {
        default_permissions: DEFAULT_PERMISSIONS - permissionBits('Connect', 'Speak', 'Video'),
      }),
    );
    await users[0].make(`/spheres/${sphere.id}/channels`, { name: 'Den', type: 'VOICE' });
    [ada, bob, cy] = await Promise.all(
      users.map((user, at) =>
        Talker.open(browsers[at], urlOf(instance, `c/${sphere.general}`), user),
      ),
    );
  });
  afterEach(() => expect([ada, bob, cy].flatMap(({ visitor }) => visitor.faults)).toEqual([]));

  it('load no code until used, and start in an older sphere with one press', async () => {
    const loadsWebRtc = () =>
      ada.visitor.page.evaluate(async () => {
        const scripts = performance
          .getEntriesByType('resource')
          .filter(({ name, initiatorType }) => name.endsWith('.js') && initiatorType !== 'fetch');
        const texts = await Promise.all(
          scripts.map(async ({ name }) => (await fetch(name)).text()),
        );
        return texts.some((text) => /RTCPeerConnection|getUserMedia/.test(text));
      });
    await ada.visitor.go(`s/${sphere.id}/channels`);
    await ada.visitor.page.getByLabel('Kind').selectOption('Voice');
    await ada.visitor.submit('Add channel', { 'New channel': 'Lounge' });
    await channel(bob, 'Lounge').click();
    await bob.visitor.sees('You may not join this call');
    lounge = Number(bob.visitor.page.url().split('/').at(-1));
    expect(await loadsWebRtc()).toBe(false);

    await channel(ada, 'Lounge').click();
    await ada.visitor.sees('Nobody else is here yet');
    expect(await loadsWebRtc()).toBe(true);
    await ada.visitor.press('Allow voice for everyone');
    await bob.visitor.press('Join the call');
    await cy.visitor.page.locator('.occupants li', { hasText: users[1].username }).waitFor();
  });

  it('let each of three hear the other two and not themselves, also over TCP and from another page', async () => {
    await cy.setRoute({ tcp: true });
    await channel(cy, 'Lounge').click();
    await hears(ada, MIDDLE, HIGH);
    await hears(bob, LOW, HIGH);
    await hears(cy, LOW, MIDDLE);
    await tile(ada, users[1]).getByRole('img', { name: 'Speaking' }).waitFor();
    await channel(cy, 'general').click();
    await cy.visitor.say('Reading along');
    await hears(cy, LOW, MIDDLE);
    expect(await cy.visitor.audit('call-elsewhere')).toEqual([]);
  });

  it('are silent for who is muted, deafened, turned down or not pushing to talk', async () => {
    await control(bob, 'Mute');
    await hears(ada, HIGH);
    await tile(ada, users[1]).getByRole('img', { name: 'Muted' }).waitFor();
    await control(bob, 'Mute');
    await control(cy, 'Deafen');
    await hears(cy);
    await hears(ada, MIDDLE);
    await control(cy, 'Deafen');

    await tile(ada, users[1]).getByRole('button').click();
    await ada.visitor.page.getByLabel('Volume', { exact: true }).fill('0');
    await hears(ada, HIGH);
    await ada.visitor.page.getByLabel('Volume', { exact: true }).fill('40');
    await hears(ada, MIDDLE, HIGH);
    expect(
      await ada.visitor.page
        .locator(`audio[data-user="${users[1].id}"]`)
        .first()
        .evaluate(({ volume }) => volume),
    ).toBe(0.4);
    await ada.visitor.press('Mute for everyone');
    await bob.visitor.sees('A moderator has muted you');
    await hears(cy, LOW);
    await ada.visitor.press('Mute for everyone');
    await closeDialog(ada);

    await control(bob, 'Call settings');
    await bob.visitor.page.getByLabel('Microphone').selectOption({ index: 1 });
    await hears(cy, LOW, MIDDLE);
    await bob.visitor.page.getByLabel('Push to talk').check();
    expect(await bob.visitor.audit('call-settings')).toEqual([]);
    await closeDialog(bob);
    await hears(cy, LOW);
    await bob.visitor.page.keyboard.down('ControlRight');
    await hears(cy, LOW, MIDDLE);
    await bob.visitor.page.keyboard.up('ControlRight');
    await hears(cy, LOW);
  });

  it('show a late joiner the shared screen, through 5% loss, and in full screen', async () => {
    await control(cy, 'Leave the call');
    await control(ada, 'Share your screen');
    await after(bob, 'video', 'framesDecoded', 5);
    await channel(bob, 'general').click();

    const link = Object.assign(await startBadLink(Number(instance.env.VOICE_PORT)), { loss: 0.05 });
    await cy.setRoute({ udp: true, port: link.port });
    await channel(cy, 'Lounge').click();
    await after(cy, 'video', 'framesDecoded', 5);
    const growth = await after(cy, 'video', 'retransmittedPacketsReceived', 8);
    // Repaired packet by packet: a key frame for each loss would also keep it going.
    expect(growth.framesDecoded).toBeGreaterThan(growth.keyFramesDecoded + 8);
    expect(growth.keyFramesDecoded).toBeLessThan(4);
    await cy.visitor.press(`Full screen: The screen of ${users[0].username}`);
    await cy.visitor.page.waitForFunction(
      () => document.fullscreenElement?.querySelector('video').videoWidth > 0,
    );
    await cy.visitor.page.evaluate(() => document.exitFullscreen());

    Object.assign(link, { loss: 0, rate: 100_000 });
    await cy.visitor.sees('too slow for this video');
    await eventually(async () =>
      expect((await after(cy, 'audio', 'packetsReceived', 100)).packetsLost).toBe(0),
    );
    await hears(cy, LOW);
    link.rate = Infinity;
    await after(cy, 'video', 'framesDecoded', 5);

    await control(cy, 'Camera');
    await tile(ada, users[2]).locator('video').waitFor();
    await after(ada, 'video', 'framesDecoded', 3);
    await control(cy, 'Camera');
    expect(await ada.visitor.audit('call')).toEqual([]);
    await control(ada, 'Share your screen');
  }, 180_000);

  it('follow a move, and say so when they are ended', async () => {
    await tile(ada, users[2]).getByRole('button').click();
    await ada.visitor.submit('Move');
    await cy.visitor.page.getByRole('heading', { name: /Den/ }).waitFor();
    await channel(ada, 'Den').click();
    await hears(cy, LOW);
    await ok(users[0].delete(`/spheres/${sphere.id}/members/${users[1].id}`));
    await bob.visitor.sees('You are out of the call');
    expect(
      (await users[0].connect()).snapshot.voice_states.filter(
        ({ channel_id }) => channel_id === lounge,
      ),
    ).toEqual([]);
  });

  it('ring in a DM, to be declined or answered', async () => {
    const dm = await users[0].make(`/users/${users[2].id}/dm`, {});
    await ada.visitor.go(`c/${dm}`);
    await ada.visitor.press('Start a call');
    await cy.visitor.press('Decline');
    await ada.visitor.sees(`${users[2].username} declined`);
    await control(ada, 'Leave the call');
    await ada.visitor.press('Start a call');
    await cy.visitor.press('Answer');
    await hears(ada, HIGH);
    await hears(cy, LOW);
    for (const each of [ada, cy]) await control(each, 'Leave the call');
  });

  it('say what to do about a refused microphone, a page without HTTPS and a blocked network', async () => {
    await bob.setRoute({});
    await bob.visitor.go(`c/${await users[1].make('/channels', { name: 'Alone' })}`);
    await bob.visitor.press('Start a call');

    const browser = await launchChromium([
      '--use-fake-device-for-media-stream',
      '--deny-permission-prompts',
      '--host-resolver-rules=MAP plain.test 127.0.0.1',
    ]);
    for (const [host, advice] of [
      ['127.0.0.1', /Allow it with the icon beside the address/],
      ['plain.test', /only pages with HTTPS/],
    ]) {
      const visitor = await Visitor.open(
        browser,
        urlOf(instance, `c/${lounge}`).replace('127.0.0.1', host),
        users[2],
      );
      await visitor.press('Join the call');
      await visitor.sees(advice);
      await visitor.sees(/^Connected/);
      await visitor.page.close();
    }
    await bob.visitor.sees('Your network blocks the sound of calls');
  });

  it('are back by themselves when their voice server is killed, also through TURN over TCP', async () => {
    const servers = await Promise.all(
      [1, 2].map(async () => startVoiceServer({ VOICE_TURN_PORT: `${await freePort()}` })),
    );
    instance.configure({ voice: { turn: await startTurn() } });
    Object.assign(instance.env, steering(...servers));
    await instance.restart();
    for (const each of [ada, cy]) {
      await each.visitor.go(`c/${lounge}`);
      await each.visitor.page.reload();
      await each.setRoute({ udp: each === ada });
      await each.visitor.press('Join the call');
    }
    await hears(ada, HIGH);
    const serversInUse = async () =>
      (await instance.query('select server from voice_seats')).map(({ server }) => server);
    const [used] = await serversInUse();
    await servers.find(({ lvsp }) => lvsp === used).process.stop('SIGKILL');
    await eventually(async () =>
      expect((await serversInUse()).filter((name) => name !== used)).toHaveLength(2),
    );
    await hears(ada, HIGH);
    await hears(cy, LOW);
  });
});
