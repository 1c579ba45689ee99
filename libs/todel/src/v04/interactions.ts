import Type, { type Static } from 'typebox';
import { Components, CustomId, Label } from './components';
import { MessageCreate } from './messages';
import { IdSchema, Text } from './schema';
import { User } from './users';

const Name = Text(1, 32, {
  description: 'Lower-case letters, digits, - and _, starting with a letter.',
  examples: ['roll'],
});
const Description = Type.Optional(Text(1, 100));
const Value = Type.Unsafe<string | number | boolean>({
  type: ['string', 'number', 'boolean'],
  examples: [6],
});
const Values = Type.Record(Type.String(), Value, { examples: [{ sides: 6 }] });

export const Choice = Type.Object({ label: Label, value: Value }, { title: 'Choice' });
export type Choice = Static<typeof Choice>;
const Choices = Type.Array(Choice, { maxItems: 25 });

export const CommandOption = Type.Object(
  {
    name: Name,
    type: Type.Enum(['STRING', 'INTEGER', 'NUMBER', 'BOOLEAN', 'USER', 'CHANNEL', 'ROLE']),
    description: Description,
    required: Type.Optional(Type.Boolean()),
    choices: Type.Optional(Choices),
    min: Type.Optional(Type.Number({ description: "Of a number, or of a text's length." })),
    max: Type.Optional(Type.Number()),
    completes: Type.Optional(Type.Boolean({ description: 'The bot suggests values for it.' })),
  },
  { title: 'CommandOption' },
);
export type CommandOption = Static<typeof CommandOption>;

export const Command = Type.Object(
  {
    name: Name,
    description: Description,
    options: Type.Optional(Type.Array(CommandOption, { maxItems: 25 })),
  },
  { title: 'Command' },
);
export type Command = Static<typeof Command>;

export const BotCommands = Type.Object(
  { bot: User, commands: Type.Array(Command) },
  { title: 'BotCommands' },
);
export type BotCommands = Static<typeof BotCommands>;

export const BotForm = Type.Object(
  {
    custom_id: CustomId,
    title: Label,
    fields: Type.Array(CommandOption, { minItems: 1, maxItems: 10 }),
  },
  { title: 'BotForm' },
);
export type BotForm = Static<typeof BotForm>;

const InteractionType = Type.Enum(['COMMAND', 'COMPLETION', 'COMPONENT', 'FORM']);

const asked = {
  type: InteractionType,
  name: Text(1, 100, {
    description: "A command's name, or else a `custom_id`.",
    examples: ['roll'],
  }),
  focused: Type.Optional(Text(1, 32, { description: 'The option that a COMPLETION is for.' })),
  values: Type.Optional(Type.Array(CustomId, { maxItems: 25, description: 'Chosen in a SELECT.' })),
  message_id: Type.Optional({ ...IdSchema, description: 'The message that has the component.' }),
};

export const InteractionCreate = Type.Object(
  {
    ...asked,
    bot_id: Type.Optional({ ...IdSchema, description: 'For a COMMAND and a COMPLETION.' }),
    source_id: Type.Optional({
      ...IdSchema,
      description: 'The interaction whose answer had the form, or privately the component.',
    }),
    options: Type.Optional(Values),
  },
  { title: 'InteractionCreate' },
);
export type InteractionCreate = Static<typeof InteractionCreate>;

export const Interaction = Type.Object(
  {
    ...asked,
    id: IdSchema,
    channel_id: IdSchema,
    sphere_id: Type.Optional(IdSchema),
    user: User,
    permissions: Type.Integer({ description: "The user's, in that channel." }),
    options: Values,
  },
  { title: 'Interaction' },
);
export type Interaction = Static<typeof Interaction>;

const ANSWERS = ['MESSAGE', 'PRIVATE', 'UPDATE', 'FORM', 'CHOICES', 'DEFER'] as const;
const { content, attachments, embeds } = MessageCreate.properties;
const answered = {
  content,
  components: Type.Optional(Components),
  form: Type.Optional(BotForm),
  choices: Type.Optional(Choices),
};

export const AnswerCreate = Type.Object(
  { type: Type.Enum([...ANSWERS]), ...answered, attachments, embeds },
  { title: 'AnswerCreate' },
);
export type AnswerCreate = Static<typeof AnswerCreate>;

export const InteractionAnswer = Type.Object(
  {
    interaction_id: IdSchema,
    channel_id: IdSchema,
    bot_id: IdSchema,
    type: Type.Enum([...ANSWERS, 'FAILED'], {
      description: 'FAILED if the bot did not answer in time.',
    }),
    ...answered,
    message_id: Type.Optional({ ...IdSchema, description: 'The one that was sent or updated.' }),
    source_id: Type.Optional({
      ...IdSchema,
      description: 'Whose private answer an UPDATE replaces.',
    }),
  },
  { title: 'InteractionAnswer' },
);
export type InteractionAnswer = Static<typeof InteractionAnswer>;
