/** What makes a terminal act, starts a line, or changes the order in which text is shown. */
const STEERING = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** Makes any text one harmless line. The escapes are JSON's, so a line of JSON keeps its meaning. */
export const escapeLine = (text: string): string =>
  text.replace(STEERING, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Splits a stack into its frames. A line break in the error's message starts no line. */
export function stackLines({ message, stack }: { message: string; stack?: string }): string[] {
  if (stack === undefined) return [message];
  const messageEnd = stack.includes(message) ? stack.indexOf(message) + message.length : 0;
  const [rest = '', ...frames] = stack.slice(messageEnd).split(/\n(?= {4}at )/);
  return [stack.slice(0, messageEnd) + rest, ...frames];
}
