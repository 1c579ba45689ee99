export interface Check {
  name: string;
  /** The checks without which this one would only fail for the same cause. */
  needs?: string[];
  /** Says what it found, or throws what is wrong. */
  run(): Promise<string>;
  fix: string;
}

/** A failure whose fix is not its check's usual one. */
export class Diagnosis extends Error {
  constructor(
    cause: string,
    readonly fix: string,
  ) {
    super(cause);
  }
}

/** Something that the operator should know of, and may have meant. */
export class Caution extends Diagnosis {}
