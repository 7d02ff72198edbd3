import { parseHandle } from "@/lib/accounts/address";
import { findByHandle } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import type { ImportRow } from "@/lib/db/schema/imports";
import { resolveAccount } from "@/lib/federation/resolve";
import { follow } from "@/lib/follows/follow";
import { relationship } from "@/lib/follows/relationship";
import { readCsv } from "./csv";
import { type NewRow, pendingRows, type Result, settle, skipIfRefused, skipped } from "./rows";

const AT_ONCE = 10;

export function readFollowing(bytes: Buffer): NewRow[] {
  const rows = readCsv(bytes, ["Account address"]).map(({ line, cells: [name = ""] }): NewRow => {
    const valid = /^https?:\/\/\S+$/i.test(name) || (name.includes("@", 1) && parseHandle(name));
    return {
      position: line,
      type: "line",
      name,
      ...(!valid && skipped("This is not an address such as name@example.com.")),
    };
  });
  if (rows.some((row) => !row.outcome)) return rows;
  throw new Refusal(
    'This file lists no accounts. It needs a column "Account address", with values such as name@example.com.',
  );
}

async function followOne(actor: Actor, address: string): Promise<Result> {
  const handle = parseHandle(address);
  const target = (handle && (await findByHandle(handle))) || (await resolveAccount(actor, address));
  const { following, requested } = await relationship(actor, target);
  if (following || requested) return { outcome: "present" };
  await follow(actor, target);
  return { outcome: "added" };
}

/** Returns whether all rows are done. Throws a 429 when the account has used up its look-ups for now. */
export async function importFollowing(importId: string, actor: Actor, sliceMs: number): Promise<boolean> {
  const deadline = Date.now() + sliceMs;
  const importRow = async (row: ImportRow): Promise<void> =>
    settle(row, await followOne(actor, row.name).catch(skipIfRefused));
  do {
    const rows = await pendingRows(importId, "line", AT_ONCE);
    if (rows.length === 0) return true;
    for (const result of await Promise.allSettled(rows.map(importRow))) {
      if (result.status === "rejected") throw result.reason;
    }
  } while (Date.now() < deadline);
  return false;
}
