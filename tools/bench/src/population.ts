import { Tokens } from '@eludris/chat';
import type { TestInstance } from '@eludris/testing';

export interface Population {
  tokens: string[];
  /** The one channel of each sphere. */
  channels: number[];
}

let nextBlock = 1;

/** Writes users straight into MariaDB, as hashing thousands of passwords would take minutes. */
export async function populate(
  instance: TestInstance,
  users: number,
  perSphere: number,
): Promise<Population> {
  const spheres = Math.ceil(users / perSphere);
  const [user, session, sphere, channel] = [0, 1, 2, 3].map(() => nextBlock++ * 1_000_000) as [
    number,
    number,
    number,
    number,
  ];
  const [eachUser, eachSphere] = [users, spheres].map((count) => `from seq_0_to_${count - 1}`) as [
    string,
    string,
  ];
  for (const sql of [
    `insert into users (id, username, verified) select ${user} + seq, concat('u', ${user} + seq), 1 ${eachUser}`,
    `insert into sessions select ${session} + seq, ${user} + seq, '', '', '' ${eachUser}`,
    `insert into spheres (id, owner_id, slug, type, member_count) select ${sphere} + seq, ${user} + seq * ${perSphere}, concat('s', ${sphere} + seq), 'CHAT', ${perSphere} ${eachSphere}`,
    `insert into categories select ${sphere} + seq, ${sphere} + seq, 'uncategorised', 0 ${eachSphere}`,
    `insert into channels (id, type, sphere_id, category_id, name) select ${channel} + seq, 'TEXT', ${sphere} + seq, ${sphere} + seq, 'general' ${eachSphere}`,
    `insert into members (sphere_id, user_id, join_id) select ${sphere} + seq div ${perSphere}, ${user} + seq, seq ${eachUser}`,
  ]) {
    await instance.query(sql);
  }

  const [row] = (await instance.query('select token_secret from instance')) as [
    { token_secret: string },
  ];
  const signer = new Tokens(row.token_secret);
  return {
    tokens: await Promise.all(
      Array.from({ length: users }, (_, n) =>
        signer.sign({ userId: user + n, sessionId: session + n }),
      ),
    ),
    channels: Array.from({ length: spheres }, (_, n) => channel + n),
  };
}
