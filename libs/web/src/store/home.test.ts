import { describeWith, launchChromium, startInstance, Visitor } from '@eludris/testing';

describeWith(['chromium'], 'a page that stays open', () => {
  it('learns of the settings that its instance was restarted with', async () => {
    const instance = await startInstance();
    const ada = await instance.signUp('ada');
    const { general } = await ada.createSphere();
    const url = `${instance.oprish.url}/app#/c/${general}`;
    const visitor = await Visitor.open(await launchChromium(), url, ada);
    await visitor.press('Invite people');
    await visitor.sees('Create link');
    const warning = visitor.page.getByText('It lets nobody sign up');
    expect(await warning.count()).toBe(0);

    instance.configure({ registration: 'invite' });
    await instance.restart();
    await warning.waitFor();
    expect(visitor.faults).toEqual([]);
  });
});
