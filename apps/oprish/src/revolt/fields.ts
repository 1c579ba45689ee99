/** Reading Revolt's bodies. Lengths and the like are left to the routes that they are passed on to. */
import { ALL_PERMISSIONS, invalid, Maybe, without, type PermissionRule } from '@eludris/todel';
import Type, { type Static } from 'typebox';

export const MaybeText = Maybe(Type.String());
export const MaybeFlag = Maybe(Type.Boolean());
export const Texts = (maxItems: number): Type.TArray<Type.TString> =>
  Type.Array(Type.String(), { maxItems });
export const Removals = Maybe(Texts(20));

/** For a field of an edit: its new value, or null if that is empty or `remove` names it. */
export const edited = (
  text: string | null | undefined,
  isRemoved = false,
): string | null | undefined => text || (isRemoved || text === '' ? null : undefined);

export const hasChanges = (body: object): boolean =>
  Object.values(body).some((value) => value !== undefined);

/** For a field whose loss a bot would not notice in time. */
export function refuseFields(body: object, ...names: string[]): void {
  const given = names.find((name) => (body as Record<string, unknown>)[name]);
  if (given) throw invalid(given, `Eludris has nothing like ${given}`);
}

export const Bits = Type.Integer({ minimum: 0 });

/** Bots ask for "everything" with bits that nobody has given a meaning yet. */
export const knownBits = (bits: number): number => without(bits, without(bits, ALL_PERMISSIONS));

export const OverrideBody = Type.Object({ permissions: Type.Object({ allow: Bits, deny: Bits }) });

export const readRule = ({ permissions }: Static<typeof OverrideBody>): PermissionRule => ({
  allow: knownBits(permissions.allow),
  deny: knownBits(permissions.deny),
});
