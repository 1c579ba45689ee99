import Type, { type TLiteral, type TObject, type TSchema } from 'typebox';

/** The code of every close that the gateway decides on, in both versions. */
export const CLOSE_CODE = 1011;

export type CloseCause = 'dead' | 'rateLimited' | 'invalidCredentials' | 'serverError';

/** The schema of a gateway payload that has no data. */
export const signal = <Op extends string>(op: Op): TObject<{ op: TLiteral<Op> }> =>
  Type.Object({ op: Type.Literal(op) });

/** The schema of a gateway payload with its data under `d`. */
export const payload = <Op extends string, Data extends TSchema>(
  op: Op,
  d: Data,
): TObject<{ op: TLiteral<Op>; d: Data }> => Type.Object({ op: Type.Literal(op), d });

/** The same in both versions. */
export const RateLimitWarning = payload(
  'RATE_LIMIT',
  Type.Object({ wait: Type.Integer({ description: 'Milliseconds.' }) }),
);
