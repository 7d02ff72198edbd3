// Copies tables to and from JSON Lines. Every value travels as Postgres's own text form, so nothing is
// rounded, and no pg_dump of the right version is needed.
import { createReadStream, createWriteStream } from "node:fs";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import pg, { type PoolClient } from "pg";
import { Refusal } from "@/lib/config/refusal";
import { JOB_TABLE } from "@/lib/queue/table";

export type Table = { name: string; columns: Record<string, string> };

/** Holds half-finished uploads, in rows too large to be worth copying. */
const SCRATCH = "upload_parts";
const BATCH_BYTES = 4_000_000;

/** Our tables and the job queue, with the type of each column that can be written. */
export async function listTables(client: PoolClient): Promise<Table[]> {
  const { rows } = await client.query<Table>(
    `select c.oid::regclass::text as name, json_object_agg(attname, format_type(atttypid, atttypmod)) as columns
       from pg_class c join pg_attribute on attrelid = c.oid and attnum > 0 and not attisdropped and attgenerated = ''
      where (relnamespace = 'public'::regnamespace and relkind = 'r' and relname <> $1) or c.oid = $2::regclass
      group by c.oid`,
    [SCRATCH, JOB_TABLE],
  );
  return rows;
}

/** Node.js takes these two characters for line ends too. */
const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16)}`;

export async function dumpTable(client: PoolClient, table: Table, file: string): Promise<void> {
  const values = Object.keys(table.columns).map((column) => `${pg.escapeIdentifier(column)}::text`);
  await client.query(
    `declare dump cursor for select to_json(array[${values}])::text as line from ${table.name}`,
  );
  await pipeline(async function* () {
    for (;;) {
      const { rows } = await client.query<{ line: string }>("fetch 500 from dump");
      if (rows.length === 0) return;
      for (const { line } of rows) yield `${line.replace(/[\u2028\u2029]/g, escaped)}\n`;
    }
  }, createWriteStream(file));
  await client.query("close dump");
}

/** Loads the columns that a dump shares with the table. Only pg-boss's can differ. */
export async function loadTable(
  client: PoolClient,
  table: Table,
  dumped: string[],
  file: string,
): Promise<void> {
  const shared = dumped.filter((column) => Object.hasOwn(table.columns, column));
  const values = shared.map((column) => `(line->>${dumped.indexOf(column)})::${table.columns[column]}`);
  const insert = `insert into ${table.name} (${shared.map(pg.escapeIdentifier)}) overriding system value
                  select ${values} from jsonb_array_elements($1) line`;
  let batch = "";
  const flush = (): Promise<unknown> => client.query(insert, [`[${batch.slice(1)}]`]);
  for await (const line of createInterface({ input: createReadStream(file) })) {
    batch += `,${line}`;
    if (batch.length < BATCH_BYTES) continue;
    await flush();
    batch = "";
  }
  await flush();
  for (const column of shared) {
    const { rows } = await client.query("select pg_get_serial_sequence($1, $2) as name", [
      table.name,
      column,
    ]);
    if (!rows[0].name) continue;
    await client.query(`select setval($1, max(${pg.escapeIdentifier(column)})) from ${table.name}`, [
      rows[0].name,
    ]);
  }
}

export async function refuseIfInUse(client: PoolClient): Promise<void> {
  if ((await client.query("select from users limit 1")).rowCount) {
    throw new Refusal("This site already has accounts. Restore into an empty database or a new DATA_DIR.");
  }
}

/** Empties the tables and runs `load` with foreign keys and triggers off, so that order and counts hold. */
export async function replaceRows(
  client: PoolClient,
  tables: Table[],
  load: () => Promise<void>,
): Promise<void> {
  const { rows: keys } = await client.query<{ owner: string; name: string; definition: string }>(
    `select conrelid::regclass::text as owner, quote_ident(conname) as name, pg_get_constraintdef(oid) as definition
       from pg_constraint where contype = 'f' and connamespace = 'public'::regnamespace`,
  );
  for (const key of keys) await client.query(`alter table ${key.owner} drop constraint ${key.name}`);
  await refuseIfInUse(client);
  const ours = tables.filter(({ name }) => name !== JOB_TABLE);
  await client.query(`truncate ${tables.map(({ name }) => name)}, ${SCRATCH}`);
  for (const { name } of ours) await client.query(`alter table ${name} disable trigger user`);
  await load();
  for (const { name } of ours) await client.query(`alter table ${name} enable trigger user`);
  for (const key of keys)
    await client.query(`alter table ${key.owner} add constraint ${key.name} ${key.definition}`);
}
