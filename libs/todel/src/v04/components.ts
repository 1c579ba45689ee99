import Type, { type Static } from 'typebox';
import { Text } from './schema';

export const CustomId = Text(1, 100, {
  description: 'Whatever the bot wishes to be told.',
  examples: ['again'],
});
export const Label = Text(1, 80, { examples: ['Again'] });

export const Component = Type.Object(
  {
    type: Type.Enum(['BUTTON', 'SELECT']),
    custom_id: CustomId,
    label: Label,
    style: Type.Optional(Type.Enum(['PLAIN', 'PRIMARY', 'DANGER'])),
    disabled: Type.Optional(Type.Boolean()),
    options: Type.Optional(
      Type.Array(Type.Object({ label: Label, value: CustomId }), {
        minItems: 1,
        maxItems: 25,
        description: 'For a SELECT.',
      }),
    ),
    multiple: Type.Optional(Type.Boolean({ description: 'Whether a SELECT takes several.' })),
  },
  { title: 'Component' },
);
export type Component = Static<typeof Component>;

export const Components = Type.Array(Component, {
  maxItems: 25,
  description: "Only on a bot's message.",
  examples: [[]],
});
