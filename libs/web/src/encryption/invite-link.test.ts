import { Client } from '@eludris/client';
import {
  describeWith,
  launchChromium,
  ok,
  onCleanUp,
  startInstance,
  Visitor,
} from '@eludris/testing';

describeWith(['chromium'], "an admin's invite link in the web client", () => {
  it('lets in a member who waits, even if they took its last use', async () => {
    const instance = await startInstance();
    const [ada, ben] = [await instance.signUp('ada'), await instance.signUp('ben')];
    const admin = new Client(instance.oprish.url, { token: ada.token });
    onCleanUp(() => admin.disconnect());
    await admin.encryption.setUp();
    const { id: sphere, general } = await ada.createSphere({ private: true });
    await admin.encryption.enable(sphere);
    await admin.connect();
    await admin.send(general, 'Welcome in');
    const { code } = await admin.api.createInvite({ sphere, body: { max_uses: 1 } });
    const link = `invite/${code}/${await admin.encryption.inviteSecret(sphere, code)}`;
    await ok(ben.post(`/invites/${code}`));

    const url = `${instance.oprish.url}/app#/settings/encryption`;
    const visitor = await Visitor.open(await launchChromium(), url, ben);
    await visitor.press('Set up encryption');
    await visitor.press('I have kept it');
    await visitor.go(`c/${general}`);
    await visitor.sees('Nobody has let you into the roster yet');
    await visitor.go(link);
    await visitor.message('Welcome in').waitFor();
    await visitor.say('Thank you');
    await visitor.message('Thank you').waitFor();
  });
});
