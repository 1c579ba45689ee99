import {
  sql,
  type ColumnDataType,
  type ColumnDefinitionBuilderCallback,
  type CreateTableBuilder,
  type Expression,
  type Kysely,
  type OnModifyForeignAction,
} from 'kysely';
import type { Engine } from '../driver';

type TableBuilder = CreateTableBuilder<string, string>;

/** Lets one migration describe a table for both databases. */
export interface SchemaKit {
  db: Kysely<unknown>;
  engine: Engine;
  /** IDs, sizes and times. */
  int64: Expression<unknown>;
  /** Text of up to 16 MB. */
  longText: Expression<unknown>;
  table: (name: string) => CreateTableBuilder<string>;
  index: (table: string, columns: string[]) => Promise<void>;
  /** A foreign key to another table's `id`. By default the row goes when its parent does. */
  link: (
    column: string,
    parent: string,
    onDelete?: OnModifyForeignAction,
  ) => (table: TableBuilder) => TableBuilder;
  addColumn: (
    table: string,
    name: string,
    type: ColumnDataType | Expression<unknown>,
    build?: ColumnDefinitionBuilderCallback,
  ) => Promise<void>;
}

/**
 * MariaDB commits each schema change by itself, so a migration that is cut off runs again from
 * its start. Every step must therefore tolerate having been done already.
 */
export type Migration = (kit: SchemaKit) => Promise<void>;

/** A migration that changes only rows. The rows of an older backup need it too. */
export type Repair = (kit: Pick<SchemaKit, 'db' | 'engine'>) => Promise<void>;

export function schemaKit(db: Kysely<unknown>, engine: Engine): SchemaKit {
  const onMariaDb = engine === 'mariadb';
  // MariaDB wants each constraint's name to be unique in the database.
  let current = '';
  return {
    db,
    engine,
    // Only the word `integer` makes SQLite order a table by its primary key.
    int64: onMariaDb ? sql`bigint` : sql`integer`,
    longText: onMariaDb ? sql`mediumtext` : sql`text`,
    table(name) {
      current = name;
      const table = db.schema.createTable(name).ifNotExists();
      // This collation compares as SQLite does: exactly, trailing spaces and emoji included.
      const options = sql`engine = InnoDB character set utf8mb4 collate utf8mb4_nopad_bin`;
      return onMariaDb ? table.modifyEnd(options) : table;
    },
    link:
      (column, parent, onDelete = 'cascade') =>
      (table) =>
        table.addForeignKeyConstraint(`${current}_${column}`, [column], parent, ['id'], (key) =>
          key.onDelete(onDelete),
        ),
    async addColumn(table, name, type, build) {
      const { rows } = await (
        onMariaDb
          ? sql`show columns from ${sql.table(table)} where field = ${name}`
          : sql`select 1 from pragma_table_info(${table}) where name = ${name}`
      ).execute(db);
      if (rows.length === 0)
        await db.schema.alterTable(table).addColumn(name, type, build).execute();
    },
    index: (table, columns) =>
      db.schema
        .createIndex(`${table}_by_${columns.join('_')}`)
        .ifNotExists()
        .on(table)
        .columns(columns)
        .execute(),
  };
}
