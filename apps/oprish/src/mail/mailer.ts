import type { Logger, Settings } from '@eludris/config';
import type { SendMailOptions, Transporter } from 'nodemailer';
import { Background } from '../background';
import { compose, type Letter } from './letters';
import { isWorthRetrying, openRelay, type EmailSettings } from './relay';

/** Long enough in all for greylisting, which usually asks for five minutes. */
const RETRY_AFTER_SECONDS = [2, 15, 60, 300, 900];
const MAX_DEFERRED = 500;

export class Mailer {
  readonly isOn: boolean;
  private readonly background: Background;
  /** The mails that wait for another try, by their timers. */
  private readonly deferred = new Map<NodeJS.Timeout, () => void>();
  private transport: Promise<Transporter> | undefined;
  private isStopping = false;

  constructor(
    private readonly settings: Pick<Settings, 'email' | 'instanceName' | 'urls'>,
    private readonly log: Logger,
  ) {
    this.isOn = settings.email !== undefined;
    this.background = new Background('Sending mail', 4, log);
  }

  /** Returns at once. What the mail reports has been saved, whether or not the relay takes it. */
  send(
    { username, email: address }: { username: string; email: string | null },
    letter: Letter,
  ): void {
    const { email, instanceName } = this.settings;
    if (!email || !address) return;
    const content = compose(letter, { username, instanceName, subjects: email.subjects ?? {} });
    this.attempt(email, { to: { name: username, address }, ...content }, 0);
  }

  /** Gives each mail that is waiting one last try. */
  stop(): Promise<void> {
    this.isStopping = true;
    for (const retry of this.deferred.values()) retry();
    return this.background.finished();
  }

  private attempt(email: EmailSettings, mail: SendMailOptions, failures: number): void {
    this.background.run(async () => {
      try {
        await (
          await (this.transport ??= openRelay(email, this.settings.urls.oprish))
        ).sendMail(mail);
      } catch (error) {
        const seconds = RETRY_AFTER_SECONDS[failures];
        const hasRoom = !this.isStopping && this.deferred.size < MAX_DEFERRED;
        if (seconds === undefined || !hasRoom || !isWorthRetrying(error)) throw error;
        this.log.warn(
          { err: error },
          `Sending mail failed, and will be tried again in ${seconds} s`,
        );
        this.defer(seconds, () => this.attempt(email, mail, failures + 1));
      }
    });
  }

  private defer(seconds: number, attempt: () => void): void {
    const retry = (): void => {
      clearTimeout(timer);
      this.deferred.delete(timer);
      attempt();
    };
    const timer = setTimeout(retry, seconds * 1000);
    this.deferred.set(timer, retry);
  }
}
