import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { eventually, Site } from '@eludris/testing';
import { ask, replay } from './questions';
import { YEAR_MS, type Engine } from './release';
import { seed } from './seed';
import { loadData, saveData } from './stored-data';

/** Fills an instance, kills it, saves its data, and records what it answers for that data. */
export async function pinData(engine: Engine, target: string): Promise<void> {
  mkdirSync(target, { recursive: true });
  const site = await Site.start({ deployed: engine === 'mariadb' });
  const source = site.instance;
  const { tokens, landmarks, questions } = await seed(site);
  await source.stop('SIGKILL');
  const time = Date.now();
  const left = await source.query(`select id from messages where channel_id = ${landmarks.doomed}`);
  if (isDeepStrictEqual(left, []))
    throw new Error('The deleted channel happened to be purged before the stop. Pin again.');
  source.configure({
    instance_name: 'Pinned',
    registration: 'invite',
    pandemonium: { resume_window: 86_400 },
  });
  await saveData(source, target);

  const now = await (await loadData(target, engine, time)).start();
  const missed = await replay(now, tokens.member, landmarks.cursor);
  if (missed === 'RESYNC') throw new Error('The release does not replay its own events.');
  const later = await (await loadData(target, engine, time + YEAR_MS)).start();
  await eventually(async () => {
    if (!isDeepStrictEqual(await later.query('select id from audit_entries'), []))
      throw new Error('The audit log does not expire.');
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
  writeFileSync(
    join(target, 'facts.json'),
    `${JSON.stringify({ time, tokens, landmarks }, null, 1)}\n`,
  );
}
