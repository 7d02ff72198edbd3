import { and, eq, getTableColumns, isNotNull, ne, type SQL, sql } from "drizzle-orm";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { type Import, type ImportKind, type ImportRow, importRows, imports } from "@/lib/db/schema/imports";

export type Progress = Import & Record<"done" | "total" | "added" | "present" | "skipped", number>;

const ownImport = (actor: Actor, kind: ImportKind): SQL | undefined =>
  and(eq(imports.actorId, actor.id), eq(imports.kind, kind));

// An archive's files count as work, but only its posts have an outcome to report.
const reported = ne(importRows.type, "file");

export async function importProgress(actor: Actor, kind: ImportKind): Promise<Progress | undefined> {
  const count = (outcome: string): SQL<number> =>
    sql`count(*) filter (where ${importRows.outcome} = ${outcome} and ${reported})`.mapWith(Number);
  const [progress] = await db
    .select({
      ...getTableColumns(imports),
      total: sql`count(${importRows.position})`.mapWith(Number),
      done: sql`count(${importRows.outcome})`.mapWith(Number),
      added: count("added"),
      present: count("present"),
      skipped: count("skipped"),
    })
    .from(imports)
    .leftJoin(importRows, eq(importRows.importId, imports.id))
    .where(ownImport(actor, kind))
    .groupBy(imports.id);
  return progress;
}

/** The rows that were skipped or lack something, each with the reason. */
export async function importNotes(
  actor: Actor,
  kind: ImportKind,
  limit: number,
): Promise<{ row: string; note: string }[]> {
  const rows = await db
    .select(getTableColumns(importRows))
    .from(importRows)
    .innerJoin(imports, eq(imports.id, importRows.importId))
    .where(and(ownImport(actor, kind), reported, isNotNull(importRows.note)))
    .orderBy(importRows.position)
    .limit(limit);
  const label = ({ type, position, name }: ImportRow): string =>
    type === "line" ? `Line ${position}: ${name}` : name;
  return rows.map((row) => ({ row: label(row), note: row.note ?? "" }));
}
