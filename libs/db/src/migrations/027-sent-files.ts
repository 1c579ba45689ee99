import { createHmac, randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import type { Repair } from './schema-kit';

const PAGE_ROWS = 500;

/** Anonymous uploads are the system user's, and so are webhooks' messages. */
const SYSTEM_USER = 0;

interface Keyless {
  id: number;
  uploader_id: number | null;
  check_at: number | null;
  is_held: number;
  /** The author of a message that holds it, if that is its uploader or their bot. */
  author_id: number | null;
}

const BY_UPLOADER = sql`files.uploader_id <> ${SYSTEM_USER}
  and (messages.author_id = files.uploader_id or users.bot_owner_id = files.uploader_id)`;

const WITH_AUTHORS = sql`attachments join messages on messages.id = attachments.message_id
  left join users on users.id = messages.author_id`;

/** A transient file was never part of the CDN. One that nothing holds needs a sender to attach it. */
const wasSent = ({ uploader_id, check_at, is_held, author_id }: Keyless): boolean =>
  author_id !== null || (check_at !== null && (is_held === 1 || uploader_id !== SYSTEM_USER));

/**
 * Gives keys to the attachments that members have sent, which locks those in private places. A file
 * that only others have attached, or whose uploader is not known, may be anyone's CDN file, and stays.
 * Newer uploads have a sender, and have had their say.
 */
export const sentFiles: Repair = async ({ db }) => {
  const { rows: secrets } = await sql<{ token_secret: string }>`
    select token_secret from instance`.execute(db);
  // Derived, so that links with these keys outlast a restore of the same backup.
  const keyOf = (id: number): string =>
    createHmac('sha256', secrets[0]?.token_secret ?? '')
      .update(`key of file ${id}`)
      .digest('hex')
      .slice(0, 32);

  for (let after: number | undefined = -1; after !== undefined;) {
    const { rows }: { rows: Keyless[] } = await sql<Keyless>`
      select id, uploader_id, check_at,
        exists (select 1 from attachments where file_id = files.id) as is_held,
        (select max(author_id) from ${WITH_AUTHORS} where file_id = files.id and ${BY_UPLOADER}) as author_id
      from files
      where id > ${after} and bucket = 'attachments' and access_key is null and sender_id is null
      order by id limit ${PAGE_ROWS}`.execute(db);
    after = rows.at(-1)?.id;
    const sent = rows.filter(wasSent);
    if (sent.length === 0) continue;

    const ids = sql.join(sent.map(({ id }) => id));
    const byId = (valueOf: (file: Keyless) => unknown) =>
      sql`case id ${sql.join(
        sent.map((file) => sql`when ${file.id} then ${valueOf(file)}`),
        sql` `,
      )} end`;
    await sql`update attachments set by_sender = 1 where file_id in (${ids}) and exists (
      select 1 from files, messages left join users on users.id = messages.author_id
      where files.id = attachments.file_id and messages.id = attachments.message_id and ${BY_UPLOADER}
    )`.execute(db);
    // A client that resumed would keep messages without their keys.
    await sql`update instance set epoch = ${randomBytes(4).toString('hex')}`.execute(db);
    // The keys go last, so that a run which is cut off finds the files again.
    await sql`update files set access_key = ${byId(({ id }) => keyOf(id))},
      sender_id = ${byId(({ author_id }) => author_id)},
      opens = case when check_at is null then 'UNLESS_PRIVATE' else 'IN_PUBLIC' end
      where id in (${ids})`.execute(db);
  }
};
