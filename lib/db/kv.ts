import { and, eq, sql } from "drizzle-orm";
import { Refusal } from "@/lib/config/refusal";
import { type Db, db } from ".";
import { kv } from "./schema/federation";

const after = (seconds?: number): Date | null =>
  seconds === undefined ? null : new Date(Date.now() + seconds * 1000);

const live = sql`(${kv.expiresAt} is null or ${kv.expiresAt} > now())`;
// As text, since Drizzle would parse a stored string such as "1" a second time.
const json = sql<string>`${kv.value}::text`;

export async function listValues(prefix: string[]): Promise<{ key: string[]; value: unknown }[]> {
  const under = sql`${kv.key}[1:${prefix.length}] = ${sql.param(prefix)}`;
  const rows = await db.select({ key: kv.key, json }).from(kv).where(and(under, live));
  return rows.map((row) => ({ key: row.key, value: JSON.parse(row.json) }));
}

export async function getValue<T>(key: string[]): Promise<T | undefined> {
  const [row] = await db
    .select({ json })
    .from(kv)
    .where(and(eq(kv.key, key), live));
  return row && (JSON.parse(row.json) as T);
}

export async function setValue(
  key: string[],
  value: unknown,
  ttlSeconds?: number,
  tx: Db = db,
): Promise<void> {
  const row = { value: sql`${JSON.stringify(value)}::jsonb`, expiresAt: after(ttlSeconds) };
  await tx
    .insert(kv)
    .values({ key, ...row })
    .onConflictDoUpdate({ target: kv.key, set: row });
}

/** Stores a value unless there is one, and returns whichever is stored. */
export async function keepFirstValue<T>(key: string[], value: T): Promise<T> {
  await db.insert(kv).values({ key, value }).onConflictDoNothing();
  return (await getValue<T>(key)) ?? value;
}

export async function deleteValue(key: string[]): Promise<void> {
  await db.delete(kv).where(eq(kv.key, key));
}

/** Counts one use of `key`, across processes, and returns the uses in the current window. */
export async function countUse(key: string[], windowSeconds: number, step = 1): Promise<number> {
  const over = sql`${kv.expiresAt} <= now()`;
  const [row] = await db
    .insert(kv)
    .values({ key: ["rate", ...key], value: 1, expiresAt: after(windowSeconds) })
    .onConflictDoUpdate({
      target: kv.key,
      set: {
        value: sql`to_jsonb(case when ${over} then 1 else ${kv.value}::int + ${step} end)`,
        expiresAt: sql`case when ${over} then excluded.expires_at else ${kv.expiresAt} end`,
      },
    })
    .returning({ uses: kv.value });
  return Number(row?.uses);
}

/** Refuses the call after `max` uses in a window. `what` is plural, as in "sign-in attempts". */
export async function rateLimit(
  what: string,
  who: string,
  max: number,
  windowSeconds: number,
): Promise<void> {
  if ((await countUse([what, who], windowSeconds)) <= max) return;
  throw new Refusal(`Too many ${what}: the limit is ${max} in ${Math.ceil(windowSeconds / 60)} min.`, 429);
}
