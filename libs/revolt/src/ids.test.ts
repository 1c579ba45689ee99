import { ELUDRIS_EPOCH, firstIdAt } from '@eludris/todel';
import fc from 'fast-check';
import { readColour } from './colours';
import { fromUlid, idUpTo, toUlid } from './ids';

const anyId = fc.integer({ min: 0, max: 2 ** 48 });

it('converts every ID both ways, and keeps their order', () =>
  fc.assert(
    fc.property(anyId, anyId, (one, other) => {
      expect(fromUlid(toUlid(one))).toBe(one);
      expect(fromUlid(toUlid(one).toLowerCase())).toBe(one);
      expect(toUlid(one) < toUlid(other)).toBe(one < other);
    }),
  ));

it('has the time where the ULID specification has it', () => {
  // 1,700,000,000,000 in Crockford's base 32, and then the sequence number 33.
  expect(toUlid(firstIdAt(1_700_000_000_000) + 33)).toBe('01HF7YAT000000000000000011');
});

it("takes another's ULID for no ID, but for a place between two", () => {
  const id = firstIdAt(1_700_000_000_000);
  const later = '01HF7YAT01ZZZZZZZZZZZZZZZZ';
  expect([fromUlid(later), idUpTo(later)]).toEqual([undefined, id + 65_535]);
  expect(idUpTo('0'.repeat(26))).toBe(firstIdAt(ELUDRIS_EPOCH * 1000));
  expect(Number.isSafeInteger(idUpTo(`7${'Z'.repeat(25)}`) + 1)).toBe(true);
  for (const text of ['', '123', `8${'0'.repeat(25)}`, 'U'.repeat(26)])
    expect(idUpTo(text)).toBeUndefined();
});

it.each([
  ['#F80', '#ff8800'],
  ['#ff880080', '#ff8800'],
  [' Tomato ', '#ff6347'],
  ['rgba(1, 2, 300, 0.5)', '#0102ff'],
  ['linear-gradient(red, blue)', undefined],
  ['constructor', undefined],
])('reads the colour %j as %s', (typed, colour) => expect(readColour(typed)).toBe(colour));
