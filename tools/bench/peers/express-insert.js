// The least that a stored message can cost: no check, no order, no event, and one INSERT.
import express from 'express';
import { createPool } from 'mysql2/promise';

const [port, uri] = process.argv.slice(2);
const pool = createPool({ uri, charset: 'utf8mb4', connectionLimit: 10, trace: false });
await pool.query(`create table if not exists plain_messages (
  id bigint auto_increment primary key, channel_id bigint not null, content text,
  index (channel_id, id)) charset utf8mb4`);

express()
  .post('/v0.4/channels/:channel/messages', express.json(), async ({ params, body }, response) => {
    const [{ insertId }] = await pool.query(
      'insert into plain_messages (channel_id, content) values (?, ?)',
      [params.channel, body.content],
    );
    response.json({ id: insertId, content: body.content });
  })
  .listen(Number(port), '127.0.0.1', () => console.log('listening'));
