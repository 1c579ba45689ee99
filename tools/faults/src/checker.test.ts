import { breachesIn, RESYNC, SANCTION, violationsIn } from './checker';

it.each([
  [{}, undefined],
  [{ listeners: [['a', RESYNC, 'c']] }, undefined],
  [{ listeners: [['a', 'c']] }, 'missed b'],
  [{ listeners: [['a', 'b']] }, 'missed c'],
  [{ listeners: [['a', 'b', RESYNC, 'b', 'c']] }, 'twice'],
  [{ listeners: [['a', 'x']] }, 'not stored'],
  [{ acknowledged: ['x'] }, 'acknowledged and is not stored'],
  [{ refused: ['b'] }, 'refused and is stored'],
  [{ stored: ['a', 'a'], listeners: [] }, 'stored twice'],
])('judges record %# rightly', (record, violation) => {
  const sound = {
    stored: ['a', 'b', 'c'],
    acknowledged: ['a'],
    refused: ['z'],
    listeners: [['a', 'b', 'c']],
  };
  expect(violationsIn({ ...sound, ...record })).toEqual(
    violation ? [expect.stringContaining(violation)] : [],
  );
});

it.each([
  ['nothing', {}, undefined],
  ['a fresh start', { blinded: [[RESYNC, 'b']] }, undefined],
  ['no sanction', { stream: ['a', 'b', 'c', 'd'] }, 'not in the event stream'],
  ['a late send', { theirs: ['a', 'd'] }, 'stored d, sent after'],
  ['a late send that is ordered early', { late: ['a'], blinded: [] }, 'stored a, sent after'],
  ['a racing send that is ordered late', { theirs: ['c'] }, 'stored c, which is ordered after'],
  ['hearing a racing message', { blinded: [['a', 'b', 'c']] }, 'listener 0 heard c, which is'],
  ['hearing after a fresh start', { blinded: [[], [RESYNC, 'd']] }, 'listener 1 heard d, sent'],
])('judges %s in a race with a sanction', (_, record, breach) => {
  const sound = {
    stored: ['a', 'b', 'c', 'd'],
    stream: ['a', 'b', SANCTION, 'c', 'd'],
    theirs: ['a', 'refused'],
    late: ['d', 'refused'],
    blinded: [['a', 'b']],
  };
  expect(breachesIn({ ...sound, ...record })).toEqual(
    breach ? [expect.stringContaining(breach)] : [],
  );
});
