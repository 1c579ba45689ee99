import type { Browser } from 'playwright-core';
import { onCleanUp } from './cleanup';
import { findProgram } from './servers';

export async function launchChromium(args: string[] = []): Promise<Browser> {
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({ executablePath: findProgram('chromium'), args });
  onCleanUp(() => browser.close());
  return browser;
}
