import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { AxeResults } from 'axe-core';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { TestUser } from './user';

const DESKTOP = { width: 1200, height: 720 };
const PHONE = { width: 360, height: 720 };

/** Links within a text are exempt, as in WCAG. A box to tick is tapped by its label. */
const SMALL_TARGETS = `[...(document.querySelector('dialog[open]') ?? document)
  .querySelectorAll('a, button, input, select, textarea, [role=option]')]
  .filter((each) => !each.closest('.markdown, .embed, p'))
  .map((each) => (/checkbox|radio/.test(each.type) && each.closest('label')) || each)
  .filter((each) => {
    const { width, height } = each.getBoundingClientRect();
    return width > 0 && Math.min(width, height) < 43.5;
  })
  .map((each) => each.outerHTML.slice(0, 100))`;

interface VisitorOptions extends Pick<BrowserContextOptions, 'storageState'> {
  isPhone?: boolean;
  /** Gets the page before anything has loaded. */
  prepare?: (page: Page) => unknown;
}

/** Someone using one of the instance's pages, in a browser profile of their own. */
export class Visitor {
  /** Script errors, breaches of the page's policy, the browser's own dialogs and requests to other hosts. */
  readonly faults: string[] = [];

  private constructor(
    readonly page: Page,
    private readonly url: string,
  ) {
    page.on('pageerror', ({ message }) => this.faults.push(message));
    page.on('console', (line) => {
      if (line.text().includes('Content Security Policy')) this.faults.push(line.text());
    });
    page.on('request', (request) => {
      if (!/^(data:|blob:|http:\/\/127\.0\.0\.1:)/.test(request.url()))
        this.faults.push(request.url());
    });
    page.on('dialog', (dialog) => {
      this.faults.push(`${dialog.type()} ${dialog.message()}`);
      void dialog.dismiss();
    });
  }

  static async open(
    browser: Browser,
    url: string,
    user?: TestUser,
    { isPhone = false, prepare, storageState }: VisitorOptions = {},
  ): Promise<Visitor> {
    const device = isPhone
      ? { viewport: PHONE, hasTouch: true, isMobile: true }
      : { viewport: DESKTOP };
    const page = await (await browser.newContext({ ...device, storageState })).newPage();
    const visitor = new Visitor(page, url.split('#')[0] ?? '');
    await prepare?.(page);
    await visitor.page.goto(url);
    if (user) await visitor.logIn(user.username);
    return visitor;
  }

  async logIn(identifier: string): Promise<void> {
    await this.submit('Log in', { 'Username or e-mail': identifier, Password: TestUser.password });
    await this.page.locator('.navigation').waitFor({ state: 'attached' });
  }

  async go(route: string): Promise<void> {
    await this.page.goto(`${this.url}#/${route}`);
  }

  /** The foremost dialog, or else the page. */
  private async front(): Promise<Locator> {
    const dialog = this.page.locator('dialog[open]');
    return (await dialog.count()) > 0 ? dialog.last() : this.page.locator('body');
  }

  async press(name: string, within?: Locator): Promise<void> {
    const scope = within ?? (await this.front());
    const [button, link] = [
      scope.getByRole('button', { name, exact: true }),
      scope.getByRole('link', { name, exact: true }),
    ];
    await button.or(link).first().click();
  }

  /** Answers the question that the last press has raised. */
  async confirm(): Promise<void> {
    await this.page.locator('dialog[open] .yes').click();
  }

  /** Fills in the form that has this button, by its labels, and presses the button. */
  async submit(name: string, fields: Record<string, string> = {}): Promise<void> {
    const has = this.page.getByRole('button', { name, exact: true });
    const form = (await this.front()).locator('form', { has }).first();
    for (const [label, value] of Object.entries(fields))
      await form.getByLabel(label, { exact: true }).fill(value);
    await this.press(name, form);
  }

  get composer(): Locator {
    return this.page.getByRole('textbox', { name: /^Message / });
  }

  async say(text: string): Promise<void> {
    await this.composer.fill(text);
    await this.composer.press('Enter');
  }

  message(text: string): Locator {
    return this.page.locator('.message', {
      has: this.page.locator('.markdown', { hasText: text }),
    });
  }

  async useTool(text: string, name: string): Promise<void> {
    await this.message(text).hover();
    await this.press(name, this.message(text));
  }

  async useMenu(text: string, name: string): Promise<void> {
    await this.useTool(text, 'More');
    await this.press(name, this.page.getByRole('dialog', { name: 'Message actions' }));
  }

  async openProfile(name: string): Promise<void> {
    await this.page.locator('.people button', { hasText: name }).click();
  }

  texts(): Promise<string[]> {
    return this.page.locator('.message > .markdown').allTextContents();
  }

  async sees(text: string | RegExp): Promise<void> {
    await this.page.getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** What axe calls serious, what overflows and what is hard to tap, in light on a desktop and in dark on a phone. */
  async audit(name: string): Promise<string[]> {
    const { page } = this;
    if (!(await page.evaluate('"axe" in window')))
      await page.evaluate(readFileSync('node_modules/axe-core/axe.min.js', 'utf8'));
    const [findings, ownViewport] = [[] as string[], page.viewportSize() ?? DESKTOP];
    for (const [colorScheme, viewport] of [
      ['dark', PHONE],
      ['light', DESKTOP],
    ] as const) {
      await page.setViewportSize(viewport);
      await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
      const { violations } = await page.evaluate<AxeResults>(
        'axe.run({ preload: false, resultTypes: ["violations"] })',
      );
      for (const { id, impact, nodes } of violations)
        if (impact === 'serious' || impact === 'critical')
          findings.push(`${name}, ${colorScheme}: ${id} ${nodes[0]?.html ?? ''}`);
      const overflows = `[...document.querySelectorAll('html, .page, .scroller, dialog')].some((box) => box.scrollWidth > box.clientWidth)`;
      if (await page.evaluate(overflows))
        findings.push(`${name} scrolls sideways at ${viewport.width} px`);
      if (await page.locator('dialog[open]').filter({ visible: false }).count())
        findings.push(`${name} is blocked by a hidden dialog`);
      if ((await page.locator('dialog[open]').count()) > 1) findings.push(`${name} stacks dialogs`);
      if (viewport === PHONE)
        for (const target of await page.evaluate<string[]>(SMALL_TARGETS))
          findings.push(`${name} has a small target: ${target}`);
      const folder = process.env.SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`) });
    }
    await page.setViewportSize(ownViewport);
    return findings;
  }
}
