import { and, asc, eq, isNull } from "drizzle-orm";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { shorten } from "@/lib/content/text";
import { type Db, db } from "@/lib/db";
import { type ImportRow, importRows } from "@/lib/db/schema/imports";
import { storable } from "@/lib/db/text";
import { importLimits } from "./limits";

export type NewRow = Omit<typeof importRows.$inferInsert, "importId">;
export type Result = Pick<NewRow, "outcome" | "note" | "attachment">;

export const skipped = (reason: string): Result => ({
  outcome: "skipped",
  note: shorten(storable(reason), 500),
});

/** A refusal skips its row. A rate limit, a lack of storage or a fault is for the job to handle. */
export function skipIfRefused(error: unknown): Result {
  if (isRefusal(error) && error.status !== 429 && error.status !== 503) return skipped(error.message);
  throw error;
}

export function checkCount(rows: number): void {
  if (rows > importLimits.rows)
    throw new Refusal(`An import can have ${importLimits.rows} rows at most.`, 413);
}

export async function addRows(tx: Db, importId: string, rows: NewRow[]): Promise<void> {
  for (let start = 0; start < rows.length; start += 500) {
    const batch = rows
      .slice(start, start + 500)
      .map((row) => ({ ...row, importId, name: storable(row.name.slice(0, 500)) }));
    await tx.insert(importRows).values(batch).onConflictDoNothing();
  }
}

export function pendingRows(
  importId: string,
  type: ImportRow["type"],
  limit: number,
  order = asc,
): Promise<ImportRow[]> {
  return db
    .select()
    .from(importRows)
    .where(and(eq(importRows.importId, importId), eq(importRows.type, type), isNull(importRows.outcome)))
    .orderBy(order(importRows.position))
    .limit(limit);
}

export async function settle({ importId, position }: ImportRow, result: Result): Promise<void> {
  await db
    .update(importRows)
    .set({ ...result, source: null })
    .where(
      and(eq(importRows.importId, importId), eq(importRows.position, position), isNull(importRows.outcome)),
    );
}
