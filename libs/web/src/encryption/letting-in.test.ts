import { Client } from '@eludris/client';
import {
  describeWith,
  eventually,
  launchChromium,
  ok,
  startInstance,
  Visitor,
} from '@eludris/testing';

describeWith(['chromium'], 'letting people into a roster', () => {
  it('marks someone who was removed, and leaves them out of "Let all in"', async () => {
    const instance = await startInstance();
    const { url } = instance.oprish;
    const [ada, ben, cy, eve, gus] = await Promise.all(
      ['ada', 'ben', 'cyd', 'eve', 'gus'].map((name) => instance.signUp(name)),
    );
    const { id, general } = await ada.createSphere({ private: true });
    const { code } = await ok(ada.post(`/spheres/${id}/invites`));
    for (const user of [ben, cy, eve, gus]) await new Client(url, user).encryption.setUp();
    for (const user of [eve, gus]) await ok(user.post(`/invites/${code}`));

    const admin = await Visitor.open(
      await launchChromium(),
      `${url}/app#/settings/encryption`,
      ada,
    );
    await admin.press('Set up encryption');
    const recoveryCode = await admin.page.locator('code[aria-label="Recovery code"]').innerText();
    await admin.press('I have kept it');
    const client = new Client(url, { token: ada.token });
    await client.encryption.recover(recoveryCode);
    await client.encryption.enable(id);
    await client.api.deleteMember({ sphere: id, user: eve.id });
    for (const user of [ben, cy, eve]) await ok(user.post(`/invites/${code}`));
    await ok(gus.delete(`/spheres/${id}/members/@me`));

    await admin.go(`c/${general}`);
    await admin.sees('3 people are waiting to be let in. 1 of them was removed or had left.');
    await admin.press('Who can read');
    const listed = (name) => admin.page.getByRole('region', { name }).getByRole('listitem');
    const marked = listed('Waiting to be let in').filter({ hasText: 'was removed or left' });
    expect(await marked.locator('bdi').innerText()).toBe(eve.username);
    expect(await listed('Can read').locator('bdi').allInnerTexts()).toEqual([ada.username]);
    await admin.press('Let all in');
    await admin.confirm();
    await eventually(async () =>
      expect((await client.encryption.place(id)).waiting).toMatchObject([{ userId: eve.id }]),
    );
    expect(admin.faults).toEqual([]);
  });
});
