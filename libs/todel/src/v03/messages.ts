import Type, { type Static } from 'typebox';
import { ShownName } from '../v04/schema';

export const Message = Type.Object(
  {
    author: ShownName({ examples: ['Ada'] }),
    content: Type.String({
      minLength: 1,
      description: "No longer than the instance's `message_limit`.",
      examples: ['Hello!'],
    }),
  },
  { title: 'Message' },
);
export type Message = Static<typeof Message>;
