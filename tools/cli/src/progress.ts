import { isTerminal, printError, printStatus } from './output';

const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

/** The exit status of a command that has done its job but for the items that it lists. */
export const INCOMPLETE = 2;

/** Shows how far a long command has come. It uses standard error, as the output may be data. */
export class Progress {
  files = 0;
  rows = 0;
  bytes = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(verb: string) {
    const isTTY = isTerminal('stderr');
    const show = () => (isTTY ? printStatus : printError)(`${verb}: ${this.summary}`);
    show();
    this.timer = setInterval(show, isTTY ? 100 : 3000).unref();
  }

  get summary(): string {
    return `${this.files} files (${megabytes(this.bytes)}), ${this.rows} rows`;
  }

  stop(): void {
    clearInterval(this.timer);
    if (isTerminal('stderr')) printStatus('');
  }
}
