import Type, { type Static } from 'typebox';

export const Message = Type.Object(
  {
    author: Type.String({ minLength: 2, maxLength: 32, examples: ['Ada'] }),
    content: Type.String({
      minLength: 1,
      description: "No longer than the instance's `message_limit`.",
      examples: ['Hello!'],
    }),
  },
  { title: 'Message' },
);
export type Message = Static<typeof Message>;
