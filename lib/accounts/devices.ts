import { and, desc, eq, gt, ne } from "drizzle-orm";
import ipaddr from "ipaddr.js";
import { userAgentFromString } from "next/server";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { sessions } from "@/lib/db/schema/auth";
import { storable } from "@/lib/db/text";

type Device = { id: string; name: string; address: string | null; updatedAt: Date };

/** Such as "Firefox on Android". */
export function deviceName(userAgent: string | null): string {
  const { browser, os } = userAgentFromString(userAgent ?? "");
  return [browser.name ?? "Unknown browser", os.name].filter(Boolean).join(" on ");
}

/** Where the account is signed in. */
export async function listSessions(actor: Actor): Promise<Device[]> {
  const rows = await db
    .select()
    .from(sessions)
    .where(and(eq(sessions.userId, actor.id), gt(sessions.expiresAt, new Date())))
    .orderBy(desc(sessions.updatedAt));
  return rows.map(({ id, userAgent, ipAddress, updatedAt }) => ({
    id,
    name: deviceName(userAgent),
    address: ipAddress && ipaddr.isValid(ipAddress) ? ipaddr.process(ipAddress).toString() : null,
    updatedAt,
  }));
}

export async function endSession(actor: Actor, id: string): Promise<void> {
  await db.delete(sessions).where(and(eq(sessions.userId, actor.id), eq(sessions.id, storable(id))));
}

export async function endOtherSessions(actor: Actor, keptId = ""): Promise<void> {
  await db.delete(sessions).where(and(eq(sessions.userId, actor.id), ne(sessions.id, keptId)));
}
