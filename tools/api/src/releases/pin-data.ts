import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { eventually, Site } from '@eludris/testing';
import { ask, replay } from './questions';
import { YEAR_MS, type Engine } from './release';
import { seed } from './seed';
import { loadData, saveData } from './stored-data';

/** Background work that changes the answers of a year later. */
const CHORES_LEFT = [
  'select id from audit_entries',
  'select id from messages where id > (select credited_to from instance)',
];

/** Fills an instance, kills it, saves its data, and records what it answers for that data. */
export async function pinData(engine: Engine, target: string): Promise<void> {
  mkdirSync(target, { recursive: true });
  const site = await Site.prepare({ deployed: engine === 'mariadb' });
  const source = site.instance;
  const { tokens, landmarks, questions, devices } = await seed(site);
  await source.stop('SIGKILL');
  const time = Date.now();
  const left = await source.query(`select id from messages where channel_id = ${landmarks.doomed}`);
  if (isDeepStrictEqual(left, []))
    throw new Error('The deleted channel happened to be purged before the stop. Pin again.');
  source.configure({
    instance_name: 'Pinned',
    registration: 'invite',
    // Its one peer was on loopback, which it may not reach from here on.
    outbound: { enabled: true },
    federation: { mode: 'open' },
    pandemonium: { resume_window: 86_400 },
  });
  await saveData(source, target);

  const now = await (await loadData(target, engine, time)).start();
  const missed = await replay(now, tokens.member, landmarks.cursor);
  if (missed === 'RESYNC') throw new Error('The release does not replay its own events.');
  const later = await (await loadData(target, engine, time + YEAR_MS)).start();
  await eventually(async () => {
    for (const query of CHORES_LEFT)
      if (!isDeepStrictEqual(await later.query(query), []))
        throw new Error(`A year later, this still finds rows: ${query}`);
  });
  const answers = [];
  for (const question of questions) {
    const answer = await ask(now, tokens, question);
    const aYearLater = await ask(later, tokens, question);
    answers.push({
      question,
      answer,
      ...(!isDeepStrictEqual(answer, aYearLater) && { aYearLater }),
    });
  }
  await Promise.all([now.stop(), later.stop()]);

  const lines = (items: unknown[]) =>
    `[\n${items.map((each) => JSON.stringify(each)).join(',\n')}\n]\n`;
  writeFileSync(join(target, 'answers.json'), lines(answers));
  writeFileSync(join(target, 'missed-events.json'), lines(missed));
  for (const [name, value] of Object.entries({ facts: { time, tokens, landmarks }, devices }))
    writeFileSync(join(target, `${name}.json`), `${JSON.stringify(value, null, 1)}\n`);
}
