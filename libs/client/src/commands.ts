/** A bot's side of commands, components and forms. */
import type {
  AnswerCreate,
  Choice,
  Command,
  CommandOption,
  Id,
  Interaction,
  InteractionAnswer,
} from '@eludris/todel';
import type { Api } from './operations';

/** The server waits 5 s for a first answer. A handler that has given none by now gets more time. */
const DEFER_AFTER_MS = 2000;

export type Reply =
  string | Pick<AnswerCreate, 'content' | 'components' | 'attachments' | 'embeds'>;

export interface OptionSpec extends Omit<CommandOption, 'name' | 'completes'> {
  /** Suggests values for what has been typed so far. */
  complete?: (typed: string, interaction: Interaction) => Choice[] | Promise<Choice[]>;
}
export type OptionSpecs = Record<string, OptionSpec>;

type ValueOf<Type> = Type extends 'STRING' ? string : Type extends 'BOOLEAN' ? boolean : number;

export type OptionValues<Specs extends OptionSpecs> = {
  [Name in keyof Specs]:
    ValueOf<Specs[Name]['type']> | (Specs[Name]['required'] extends true ? never : undefined);
};

export interface Call<Values = Interaction['options']> extends Omit<Interaction, 'options'> {
  options: Values;
  /** In the channel, for all to see. */
  reply: (reply: Reply) => Promise<InteractionAnswer>;
  /** To the caller alone. It is not stored. */
  whisper: (reply: Reply) => Promise<InteractionAnswer>;
  /** Changes the message that has the component. */
  update: (reply: Reply) => Promise<InteractionAnswer>;
  /** Opens a form, which must be the first answer. `onSubmit` is kept for 15 minutes. */
  ask: <const Fields extends OptionSpecs>(
    title: string,
    fields: Fields,
    onSubmit: Handler<OptionValues<Fields>>,
  ) => Promise<InteractionAnswer>;
}

export type Handler<Values = Interaction['options']> = (call: Call<Values>) => unknown;

const FORM_LIFETIME_MS = 15 * 60_000;

const declare = (specs: OptionSpecs): CommandOption[] =>
  Object.entries(specs).map(([name, { complete, ...option }]) => ({
    ...option,
    name,
    completes: complete && true,
  }));

export class Commands {
  private readonly declared = new Map<
    string,
    { command: Command; specs: OptionSpecs; run: Handler }
  >();
  private readonly components = new Map<string, Handler>();
  private readonly forms = new Map<string, { until: number; run: Handler }>();

  constructor(private readonly api: Api) {}

  /** Call it before `connect`, or else `publish` after it. */
  add<const Specs extends OptionSpecs>(
    name: string,
    { description, options }: { description?: string; options?: Specs },
    run: Handler<OptionValues<Specs>>,
  ): void {
    const specs = options ?? {};
    this.declared.set(name, {
      command: { name, description, options: declare(specs) },
      specs,
      run: run as Handler,
    });
  }

  /** Handles a `custom_id`, and every one that goes on from it with a colon, such as `vote:7`. */
  onComponent(customId: string, run: Handler): void {
    this.components.set(customId, run);
  }

  async publish(): Promise<void> {
    const commands = [...this.declared.values()].map(({ command }) => command);
    if (commands.length > 0) await this.api.setCommands({ body: { commands } });
  }

  /** A handler's error is the caller's failure too, and is then thrown on. */
  async handle(interaction: Interaction): Promise<void> {
    const { id, type, name, options, focused = '' } = interaction;
    if (type === 'COMPLETION') {
      const complete = this.declared.get(name)?.specs[focused]?.complete;
      const choices = await complete?.(`${options[focused] ?? ''}`, interaction);
      if (choices) await this.answer(id, { type: 'CHOICES', choices: choices.slice(0, 25) });
      return;
    }
    const run = this.handlerOf(interaction);
    if (!run) return;
    let isAnswered = false as boolean;
    const answer = (body: AnswerCreate) => {
      isAnswered = true;
      return this.answer(id, body);
    };
    const timer = setTimeout(
      () => void (isAnswered || this.answer(id, { type: 'DEFER' }).catch(() => undefined)),
      DEFER_AFTER_MS,
    );
    try {
      await run(this.callFor(interaction, answer));
    } catch (error) {
      await answer({ type: 'PRIVATE', content: 'Something went wrong.' }).catch(() => undefined);
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private handlerOf({ type, name }: Interaction): Handler | undefined {
    if (type === 'COMMAND') return this.declared.get(name)?.run;
    if (type === 'FORM') return this.forms.get(name)?.run;
    return this.components.get(name) ?? this.components.get(name.split(':')[0] ?? '');
  }

  private callFor(
    interaction: Interaction,
    answer: (body: AnswerCreate) => Promise<InteractionAnswer>,
  ): Call {
    const saying = (type: AnswerCreate['type']) => (reply: Reply) =>
      answer({ type, ...(typeof reply === 'string' ? { content: reply } : reply) });
    return {
      ...interaction,
      reply: saying('MESSAGE'),
      whisper: saying('PRIVATE'),
      update: saying('UPDATE'),
      ask: (title, fields, onSubmit) => {
        for (const [key, { until }] of this.forms) if (until < Date.now()) this.forms.delete(key);
        const custom_id = `${interaction.id}`;
        this.forms.set(custom_id, {
          until: Date.now() + FORM_LIFETIME_MS,
          run: onSubmit as Handler,
        });
        return answer({ type: 'FORM', form: { custom_id, title, fields: declare(fields) } });
      },
    };
  }

  private answer(interactionId: Id, body: AnswerCreate): Promise<InteractionAnswer> {
    return this.api.answerInteraction({ interactionId, body });
  }
}
