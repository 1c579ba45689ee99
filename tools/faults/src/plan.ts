export type Pick = <Item>(items: Item[]) => Item;

// For a long run: FAULT_ROUNDS=20 FAULT_SEED=7 npm test -- tools/faults
export const ROUNDS = Number(process.env.FAULT_ROUNDS ?? 1);
export const SEED = Number(process.env.FAULT_SEED ?? 7160);

/** The Park-Miller generator. The seed fixes the order of faults, though not their timing. */
export function pickerFor(seed: number): Pick {
  let state = (Math.abs(seed) % 2_147_483_646) + 1;
  return (items) =>
    items[(state = (state * 48_271) % 2_147_483_647) % items.length] as (typeof items)[number];
}
