export interface Check {
  name: string;
  /** Says what it found, or throws what is wrong. */
  run(): Promise<string>;
  fix: string;
}
