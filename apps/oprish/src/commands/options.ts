/** The options of a command, and the fields of a form: how they are declared, and what they take. */
import { countRows, type Queries } from '@eludris/db';
import { invalid, lengthOf, type CommandOption, type Id, type Interaction } from '@eludris/todel';
import { seesChannel, type ChannelAccess } from '../access';

const MAX_TEXT_LENGTH = 2000;

type Values = Interaction['options'];

export function requireNames(field: string, named: { name: string }[]): void {
  for (const [at, { name }] of named.entries()) {
    if (!/^[\p{Ll}\p{Lo}][\p{Ll}\p{Lo}\p{M}\d_-]*$/u.test(name))
      throw invalid(
        field,
        `${name} must consist of lower-case letters, digits, - and _, and start with a letter`,
      );
    if (named.findIndex((each) => each.name === name) !== at)
      throw invalid(field, `The name ${name} is there twice`);
  }
}

/** What is wrong with a value, if anything that can be told without looking something up. */
function faultIn({ type, min, max }: CommandOption, value: unknown): string | undefined {
  if (type === 'BOOLEAN') return typeof value === 'boolean' ? undefined : 'true or false';
  if (type === 'STRING') {
    const [shortest, longest] = [min ?? 1, Math.min(max ?? Infinity, MAX_TEXT_LENGTH)];
    const length = typeof value === 'string' ? lengthOf(value) : NaN;
    return length >= shortest && length <= longest
      ? undefined
      : `a text of ${shortest} to ${longest} characters`;
  }
  if (type !== 'INTEGER' && type !== 'NUMBER')
    return Number.isSafeInteger(value) ? undefined : 'an ID';
  if (!(type === 'NUMBER' ? Number.isFinite : Number.isSafeInteger)(value))
    return type === 'NUMBER' ? 'a number' : 'a whole number';
  if (Number(value) < (min ?? -Infinity)) return `at least ${min ?? ''}`;
  return Number(value) > (max ?? Infinity) ? `at most ${max ?? ''}` : undefined;
}

/** Keeps only what is known, and refuses what no value could satisfy. */
export function readOptions(field: string, declared: CommandOption[]): CommandOption[] {
  requireNames(field, declared);
  return declared.map(
    ({ name, type, description, required, choices: offered, min, max, completes }) => {
      const choices = offered?.length
        ? offered.map(({ label, value }) => ({ label, value }))
        : undefined;
      const option = { name, type, description, required, choices, min, max, completes };
      if ((min ?? -Infinity) > (max ?? Infinity))
        throw invalid(field, `The min of ${name} is above its max`);
      const fault = choices?.map(({ value }) => faultIn(option, value)).find(Boolean);
      if (fault) throw invalid(field, `Each choice of ${name} must be ${fault}`);
      if (completes && (choices || !['STRING', 'INTEGER', 'NUMBER'].includes(type)))
        throw invalid(field, `${name} can be completed only as a text or a number without choices`);
      return option;
    },
  );
}

async function isHere(
  db: Queries,
  { channel, inSphere }: ChannelAccess,
  userId: Id,
  type: string,
  id: Id,
): Promise<boolean> {
  if (type === 'ROLE') return !!inSphere?.sphere.roles.some((role) => role.id === id);
  if (type === 'USER')
    return (
      (await (inSphere
        ? countRows(db, 'members', { sphere_id: inSphere.sphere.id, user_id: id })
        : countRows(db, 'participants', { channel_id: channel.id, user_id: id }))) > 0
    );
  if ((await countRows(db, 'channels', { id, sphere_id: channel.sphere_id ?? -1 })) === 0)
    return false;
  return seesChannel.check(db, userId, { channelId: id }).then(
    () => true,
    () => false,
  );
}

/** For a completion, the `focused` option is the text so far, and the others count only if they are right. */
export async function readValues(
  db: Queries,
  { access, userId }: { access: ChannelAccess; userId: Id },
  options: CommandOption[],
  given: Values,
  focused?: string,
): Promise<Values> {
  const unknown = Object.keys(given).find((name) => !options.some((each) => each.name === name));
  if (unknown !== undefined) throw invalid('options', `There is no option ${unknown.slice(0, 32)}`);
  const values: Values = {};
  for (const option of options) {
    const { name, type, required, choices } = option;
    const value = Object.hasOwn(given, name) ? given[name] : undefined;
    if (name === focused) values[name] = `${value ?? ''}`.slice(0, MAX_TEXT_LENGTH).toWellFormed();
    if (name === focused || (value === undefined && !required)) continue;
    let fault = value === undefined ? 'given' : faultIn(option, value);
    if (!fault && choices && !choices.some((choice) => choice.value === value))
      fault = 'one of its choices';
    if (
      !fault &&
      ['USER', 'CHANNEL', 'ROLE'].includes(type) &&
      !(await isHere(db, access, userId, type, Number(value)))
    )
      fault = `a ${type.toLowerCase()} here`;
    if (fault && focused === undefined) throw invalid(name, `${name} must be ${fault}`);
    if (!fault && value !== undefined) values[name] = value;
  }
  return values;
}
