import { createWriteStream, existsSync } from "node:fs";
import { cp, mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { create } from "tar";
import { Refusal } from "@/lib/config/refusal";
import { pool } from "@/lib/db";
import { MIGRATIONS } from "@/lib/db/migrate";
import journal from "@/lib/db/migrations/meta/_journal.json";
import { latestMigration } from "@/lib/db/status";
import { storage } from "@/lib/media/storage";
import { storedKeys } from "@/lib/media/uploads";
import { dumpTable, listTables } from "./tables";

/** The newest migration, and the columns in each table's file. */
export type Manifest = { migration: number; tables: Record<string, string[]> };

/** Reads every table at one instant, so the site can go on running. */
async function dumpTables(folder: string): Promise<Manifest["tables"]> {
  const client = await pool.connect();
  try {
    await client.query("begin isolation level repeatable read read only; set local datestyle = iso");
    const tables = await listTables(client);
    for (const table of tables) await dumpTable(client, table, join(folder, `${table.name}.jsonl`));
    return Object.fromEntries(tables.map(({ name, columns }) => [name, Object.keys(columns)]));
  } finally {
    client.release(true);
  }
}

async function copyMedia(folder: string): Promise<number> {
  let copied = 0;
  for (const key of await storedKeys()) {
    const response = await storage().get(key);
    if (response.ok) {
      await writeFile(join(folder, key), await response.bytes());
      copied++;
    } else console.warn(`Warning: the media file ${key} is not in storage (${response.status}).`);
  }
  return copied;
}

/** Writes the tables (keys and jobs among them), the migrations that made them, and the media. */
export async function backUp(file: string): Promise<string> {
  if (existsSync(file)) throw new Refusal(`${file} already exists.`);
  if (!existsSync(dirname(file))) throw new Refusal(`There is no folder ${dirname(file)}.`);
  const migration = await latestMigration();
  if (!migration) throw new Refusal("The database is empty. Check DATABASE_URL and DATA_DIR.");
  const draft = await mkdtemp(`${file}-`);
  try {
    for (const name of ["tables", "media"]) await mkdir(join(draft, name));
    const manifest: Manifest = { migration, tables: await dumpTables(join(draft, "tables")) };
    await writeFile(join(draft, "waypost.json"), JSON.stringify(manifest));
    await cp(MIGRATIONS, join(draft, "migrations"), { recursive: true });
    const entries = journal.entries.filter(({ when }) => when <= migration);
    await writeFile(join(draft, "migrations/meta/_journal.json"), JSON.stringify({ ...journal, entries }));
    const files = await copyMedia(join(draft, "media"));
    await pipeline(
      create({ cwd: draft, gzip: true, portable: true }, ["waypost.json", "migrations", "tables", "media"]),
      createWriteStream(join(draft, "archive"), { mode: 0o600, flush: true }),
    );
    await rename(join(draft, "archive"), file);
    return `Wrote the database and ${files} media files to ${file}. It holds private keys: keep it safe.`;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}
