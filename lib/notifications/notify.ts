import { and, eq, inArray, type SQL, sql } from "drizzle-orm";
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
  const { type, actorId, postId = null } = event;
  const [asked, newIds] = [sql.param(ids), sql.param(ids.map(() => newId()))];
  // One statement, since a burst of likes or mentions runs it for each.
  const { rows: bots } = await tx.execute<{ id: string }>(sql`
    with recipients as (
      select id, type from ${actors} where id = any(${asked}) and host is null
         and not exists (select from ${blocks} where actor_id = actors.id and target_id = ${actorId})
    ), told as (
      insert into ${notifications} (id, recipient_id, type, actor_id, post_id)
      select (${newIds}::uuid[])[array_position(${asked}::uuid[], id)], id, ${type}, ${actorId}, ${postId}
        from recipients where type <> 'Service' on conflict do nothing
    )
    select id from recipients where type = 'Service'`);
  for (const { id } of bots) await addBotJob(tx, id, event);
}

type Happening = Omit<BotEvent, "id" | "botId">;

const addBotJob = (tx: Db, botId: string, event: Happening): Promise<void> =>
  enqueue(tx, "bot", { ...event, id: newId(), botId }, { group: botId });

/** Does nothing unless `actor` is a local bot. */
export async function tellBot(tx: Db, actor: Actor, event: Happening): Promise<void> {
  if (isLocal(actor) && actor.type === "Service") await addBotJob(tx, actor.id, event);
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
