import { parse } from 'dotenv';
import { SetupError } from './setup-error';
import { readTextFile } from './text-file';

export type Variables = Record<string, string | undefined>;

/** The process's variables laid over those of a .env file. */
export class Environment {
  private readonly lines: string[];
  readonly fromFile: Variables;

  constructor(
    private readonly file: string,
    private readonly fromProcess: Variables,
  ) {
    // Text pasted from a web page brings no-break spaces along.
    const text = (readTextFile(file) ?? '').replaceAll('\u00a0', ' ');
    this.lines = text.split('\n');
    this.fromFile = parse(text);
    this.refuseStrayLines();
  }

  /** An empty value counts as unset. */
  get(name: string): string | undefined {
    return (this.fromProcess[name] ?? this.fromFile[name])?.trim() || undefined;
  }

  /** An error that says where the variable was set. It never repeats the value, which may be secret. */
  fault(name: string, cause: string): SetupError {
    const line = this.lines.findLastIndex((text) => name in parse(text)) + 1;
    const fromFile = this.fromProcess[name] === undefined && line > 0;
    const place = fromFile ? `${this.file}, line ${line}` : 'Environment';
    return new SetupError(`${place}: ${name} ${cause}.`);
  }

  // dotenv skips what it cannot read, and the instance would start on a default instead.
  private refuseStrayLines(): void {
    const continued = Object.values(this.fromFile).filter((value) => value?.includes('\n'));
    const stray = this.lines.findIndex(
      (line) =>
        !/^\s*(#|$)/.test(line) &&
        Object.keys(parse(line)).length === 0 &&
        !continued.some((value) => value?.includes(line.replace(/["'`]\s*$/, ''))),
    );
    if (stray >= 0) throw new SetupError(`${this.file}, line ${stray + 1}: expected NAME=value.`);
  }
}
