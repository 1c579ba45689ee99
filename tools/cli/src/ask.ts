import { createInterface } from 'node:readline';
import { SetupError } from '@eludris/config';
import { printPrompt } from './output';

export class NoAnswer extends SetupError {}

/** Puts questions to the operator. Answers may also be piped in, one to a line. */
export async function interview<Result>(
  conduct: (ask: (question: string) => Promise<string>) => Promise<Result>,
): Promise<Result> {
  const terminal = createInterface({ input: process.stdin });
  const lines = terminal[Symbol.asyncIterator]();
  try {
    return await conduct(async (question) => {
      printPrompt(question);
      const line = await lines.next();
      if (line.done)
        throw new NoAnswer(['', 'Got no answer. To run without questions, add --yes.']);
      return line.value.trim();
    });
  } finally {
    terminal.close();
  }
}

export const confirm = async (warning: string): Promise<boolean> =>
  /^y(es)?$/i.test(await interview((ask) => ask(`${warning} Go on? [y/N]`)));
