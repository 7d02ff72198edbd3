import { and, eq, inArray, isNull, type SQL, sql } from "drizzle-orm";
import { isLocal } from "@/lib/accounts/address";
import type { Db } from "@/lib/db";
import { newId } from "@/lib/db/columns";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { blocks, type NotificationType, notifications } from "@/lib/db/schema/social";
import { enqueue } from "@/lib/queue";
import type { BotEvent } from "@/lib/queue/jobs";

/** Tells the local accounts among `recipientIds`: a person gets a notification, and a bot a job. */
export async function notify(
  tx: Db,
  recipientIds: string[],
  event: { type: NotificationType; actorId: string; postId?: string },
): Promise<void> {
  const ids = recipientIds.filter((id) => id !== event.actorId || event.type === "poll_ended");
  if (ids.length === 0) return;
  const listening = sql`not exists (select from ${blocks}
    where ${blocks.actorId} = ${actors.id} and ${blocks.targetId} = ${event.actorId})`;
  const recipients = await tx
    .select()
    .from(actors)
    .where(and(inArray(actors.id, ids), isNull(actors.host), listening));
  for (const recipient of recipients) {
    if (recipient.type === "Service") await tellBot(tx, recipient, event);
    else
      await tx
        .insert(notifications)
        .values({ ...event, recipientId: recipient.id })
        .onConflictDoNothing();
  }
}

/** Does nothing unless `actor` is a local bot. */
export async function tellBot(tx: Db, actor: Actor, event: Omit<BotEvent, "id" | "botId">): Promise<void> {
  if (!isLocal(actor) || actor.type !== "Service") return;
  await enqueue(tx, "bot", { ...event, id: newId(), botId: actor.id }, { group: actor.id });
}

/** Takes back notifications whose cause was undone. */
export async function unnotify(
  tx: Db,
  actorId: string,
  types: NotificationType[],
  about: SQL,
): Promise<void> {
  await tx
    .delete(notifications)
    .where(and(eq(notifications.actorId, actorId), inArray(notifications.type, types), about));
}
