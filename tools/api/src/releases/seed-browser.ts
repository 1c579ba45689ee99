import { launchChromium, Visitor, type TestInstance } from '@eludris/testing';
import type { Id } from '@eludris/todel';
import type { BrowserContext } from 'playwright-core';
import type { Keyholder } from './seed-encryption';

/** What the web client has stored in a browser, whose keys name the instance's `url`. */
export interface StoredBrowser {
  url: string;
  state: Awaited<ReturnType<BrowserContext['storageState']>>;
  draft: { channelId: Id; text: string; file: string };
}

/** Logs in, recovers the key, reads an encrypted conversation, and leaves a draft with a file there. */
export async function seedBrowser(
  { oprish: { url } }: TestInstance,
  { user, recoveryCode }: Keyholder,
  channelId: Id,
): Promise<StoredBrowser> {
  const browser = await launchChromium();
  const visitor = await Visitor.open(browser, `${url}/app#/settings/encryption`, user);
  await visitor.submit('Recover', { 'Recovery code': recoveryCode });
  await visitor.sees('this one');
  await visitor.go(`c/${channelId}`);
  await visitor.message('A first secret').waitFor();
  const draft = { channelId, text: 'Not sent yet', file: 'draft.txt' };
  const { page } = visitor;
  const file = { name: draft.file, mimeType: 'text/plain', buffer: Buffer.from('In a draft') };
  await page.locator('.composer input[type=file]').setInputFiles(file);
  await visitor.composer.fill(draft.text);
  await page.waitForFunction(() =>
    Object.values(localStorage).some((value: string) => /Not sent yet.*"id":\d/.test(value)),
  );
  const state = await page.context().storageState({ indexedDB: true });
  await browser.close();
  return { url, state, draft };
}
