import { and, eq, or } from "drizzle-orm";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { blocks, follows } from "@/lib/db/schema/social";

export type Relationship = Record<
  "following" | "requested" | "followedBy" | "requestedBy" | "blocking" | "blockedBy" | "muting",
  boolean
>;

/** How `actor` stands towards `other`. */
export async function relationship({ id }: Actor, other: Actor): Promise<Relationship> {
  const [followRows, blockRows] = await Promise.all([
    db
      .select()
      .from(follows)
      .where(
        or(
          and(eq(follows.followerId, id), eq(follows.followeeId, other.id)),
          and(eq(follows.followerId, other.id), eq(follows.followeeId, id)),
        ),
      ),
    db
      .select()
      .from(blocks)
      .where(
        or(
          and(eq(blocks.actorId, id), eq(blocks.targetId, other.id)),
          and(eq(blocks.actorId, other.id), eq(blocks.targetId, id)),
        ),
      ),
  ]);
  const followOf = (followerId: string): boolean | undefined =>
    followRows.find((row) => row.followerId === followerId)?.accepted;
  const has = (actorId: string, kind: string): boolean =>
    blockRows.some((row) => row.actorId === actorId && row.kind === kind);
  return {
    following: followOf(id) === true,
    requested: followOf(id) === false,
    followedBy: followOf(other.id) === true,
    requestedBy: followOf(other.id) === false,
    blocking: has(id, "block"),
    blockedBy: has(other.id, "block"),
    muting: has(id, "mute"),
  };
}
