/** Runs its jobs one at a time, in order. One that fails does not stop the next. */
export class Queue {
  private tail: Promise<unknown> = Promise.resolve();

  run<Result>(job: () => Promise<Result>): Promise<Result> {
    const running = this.tail.then(job);
    this.tail = running.catch(() => undefined);
    return running;
  }
}
