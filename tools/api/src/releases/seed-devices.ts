import { TestUser, type Site } from '@eludris/testing';
import { readEncrypted, type Device, type EncryptedPlaces } from './devices';
import type { Question } from './questions';
import { seedBrowser, type StoredBrowser } from './seed-browser';
import { deviceOf, keyholder, seedEncryption } from './seed-encryption';
import { seedFederation } from './seed-federation';

/** What is kept outside the instance. `founder` has verified `friend`, whose browser this is. */
export interface Devices {
  founder: Device;
  friend: Device;
  browser: StoredBrowser;
  places: EncryptedPlaces;
  /** What both read there. */
  readable: object;
}

/** Encryption and federation, which both leave something on users' devices. */
export async function seedDevices(
  site: Site,
  member: TestUser,
): Promise<{ devices: Devices; questions: Question[] }> {
  const { instance } = site;
  const withKey = async (name: string) =>
    keyholder(instance, await TestUser.signUp(instance, name));
  const [founder, friend] = [await withKey('founder'), await withKey('friend')];
  const encryption = await seedEncryption({ founder, friend, leaver: await withKey('leaver') });
  const aboutFederation = await seedFederation(site, member, founder);
  const { places } = encryption;
  await readEncrypted(founder.client, places);
  const devices = {
    places,
    readable: await readEncrypted(friend.client, places),
    browser: await seedBrowser(instance, friend, places.channels.direct ?? 0),
    founder: deviceOf(founder),
    friend: deviceOf(friend),
  };
  return { devices, questions: [...encryption.questions, ...aboutFederation] };
}
