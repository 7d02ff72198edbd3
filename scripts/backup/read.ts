import { mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { extract } from "tar";
import { env } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { pool } from "@/lib/db";
import { MIGRATIONS, migrate } from "@/lib/db/migrate";
import journal from "@/lib/db/migrations/meta/_journal.json";
import { latestMigration } from "@/lib/db/status";
import { storage } from "@/lib/media/storage";
import { keepRestoredJobs } from "@/lib/queue/table";
import { listTables, loadTable, refuseIfInUse, replaceRows } from "./tables";
import type { Manifest } from "./write";

async function unpack(file: string, folder: string): Promise<Manifest> {
  try {
    // No links, which could lead to any file on this machine.
    const filter = (_path: string, entry: object) =>
      "type" in entry && /^(File|Directory)$/.test(`${entry.type}`);
    await extract({ file, cwd: folder, strict: true, preserveOwner: false, filter });
    return JSON.parse(await readFile(join(folder, "waypost.json"), "utf8"));
  } catch (error) {
    throw new Refusal(`${file} cannot be read as a backup: ${(error as Error).message}`);
  }
}

/** Loads rows and media. The rows count only once everything is in. */
async function load(folder: string, manifest: Manifest): Promise<number> {
  const keys = await readdir(join(folder, "media"));
  const client = await pool.connect();
  try {
    await client.query("begin");
    const tables = (await listTables(client)).filter(({ name }) => name in manifest.tables);
    await replaceRows(client, tables, async () => {
      for (const table of tables) {
        const file = join(folder, "tables", `${table.name}.jsonl`);
        await loadTable(client, table, manifest.tables[table.name] ?? [], file);
      }
    });
    await keepRestoredJobs(client);
    for (const key of keys) await storage().put(key, await readFile(join(folder, "media", key)));
    await client.query("commit; analyze");
    return keys.length;
  } finally {
    client.release(true);
  }
}

/** A site that has been started has newer tables than an old backup. This drops what the migrations made, and no more. */
async function undoMigrations(): Promise<void> {
  const files = journal.entries.map(({ tag }) => readFile(join(MIGRATIONS, `${tag}.sql`), "utf8"));
  const made = (await Promise.all(files))
    .join("\n")
    .matchAll(
      /\bcreate (?:or replace )?(table|view|sequence|function|type|collation) (?:if not exists )?([\w".]+)/gi,
    );
  const client = await pool.connect();
  try {
    await client.query("begin; lock table users");
    await refuseIfInUse(client);
    for (const [, kind, name] of made) await client.query(`drop ${kind} if exists ${name} cascade`);
    await client.query("delete from drizzle.__drizzle_migrations; commit");
  } finally {
    client.release(true);
  }
}

/** Builds the tables as they were at the backup, fills them, and migrates on from there. */
export async function restore(file: string): Promise<string> {
  const url = env().DATABASE_URL ?? "";
  const folder = await mkdtemp(join(tmpdir(), "waypost-restore-"));
  try {
    const manifest = await unpack(file, folder);
    if (!journal.entries.some(({ when }) => when === manifest.migration)) {
      throw new Refusal("The backup was made with migrations that this code lacks. Update the code first.");
    }
    if ((await latestMigration()) > manifest.migration) await undoMigrations();
    await migrate(url, join(folder, "migrations"));
    const files = await load(folder, manifest);
    await migrate(url);
    return `Restored the database and ${files} media files. Start or restart the site now.`;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
