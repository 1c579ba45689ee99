import type { ColumnDefinitionBuilder } from 'kysely';
import type { Migration } from './schema-kit';

const key = (column: ColumnDefinitionBuilder) => column.primaryKey();
const required = (column: ColumnDefinitionBuilder) => column.notNull();

export const signIn: Migration = async ({ table, index, link, addColumn, int64 }) => {
  await addColumn('sessions', 'confirmed_at', int64);
  // For the export of an account.
  await index('reactions', ['user_id', 'reaction_id']);

  const aboutAnIdentity = (name: string) =>
    table(name)
      .addColumn('issuer', 'varchar(255)', required)
      .addColumn('subject', 'varchar(255)', required)
      .addColumn('provider', 'varchar(32)', required);
  await aboutAnIdentity('identities')
    .addColumn('user_id', int64, required)
    .addPrimaryKeyConstraint('identities_key', ['issuer', 'subject'])
    .$call(link('user_id', 'users'))
    .execute();
  await index('identities', ['user_id']);

  await aboutAnIdentity('sign_in_proofs')
    .addColumn('proof_hash', 'varchar(64)', key)
    .addColumn('id', int64, required)
    .addColumn('expires_at', int64, required)
    .addColumn('is_fresh', 'smallint', required)
    .addColumn('username', 'varchar(32)', required)
    .addColumn('email', 'varchar(256)')
    .execute();
  await index('sign_in_proofs', ['id']);

  await table('two_factors')
    .addColumn('user_id', int64, key)
    .addColumn('secret', 'varchar(64)', required)
    .addColumn('last_step', int64)
    .$call(link('user_id', 'users'))
    .execute();

  await table('recovery_codes')
    .addColumn('user_id', int64, required)
    .addColumn('code_hash', 'varchar(64)', required)
    .addPrimaryKeyConstraint('recovery_codes_key', ['user_id', 'code_hash'])
    .$call(link('user_id', 'users'))
    .execute();
};
