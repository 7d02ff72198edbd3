import { and, eq, inArray, isNotNull, isNull, lt, not } from "drizzle-orm";
import { db } from "@/lib/db";
import { actors } from "@/lib/db/schema/actors";
import { appCodes, appState, apps, conversations, lists } from "@/lib/db/schema/api";
import { blocks } from "@/lib/db/schema/social";
import type { Jobs } from "@/lib/queue/jobs";
import { apiLimits } from "./limits";

export async function endMute({ muteId }: Jobs["end-mute"]): Promise<void> {
  await db.delete(blocks).where(eq(blocks.id, muteId));
}

/** Deletes expired codes, apps that nobody allowed, and what deleted accounts kept here. */
export async function pruneApi(): Promise<void> {
  const cutoff = new Date(Date.now() - apiLimits.unusedAppDays * 86_400_000);
  await db.delete(appCodes).where(lt(appCodes.expiresAt, new Date()));
  await db.delete(apps).where(and(not(apps.used), lt(apps.createdAt, cutoff)));
  const deleted = db
    .select({ id: actors.id })
    .from(actors)
    .where(and(isNull(actors.host), isNotNull(actors.deletedAt)));
  for (const table of [lists, appState, conversations])
    await db.delete(table).where(inArray(table.actorId, deleted));
}
