// Mastodon's lists of one account: whom it follows, blocks and mutes, and what it has bookmarked.
import { desc } from "drizzle-orm";
import { parseHandle } from "@/lib/accounts/address";
import { findByHandle } from "@/lib/accounts/find";
import { Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import type { ImportKind, ImportRow } from "@/lib/db/schema/imports";
import { resolveAccount, search } from "@/lib/federation/resolve";
import { follow } from "@/lib/follows/follow";
import { relationship } from "@/lib/follows/relationship";
import { addBlock, type BlockKind } from "@/lib/moderation/blocks";
import { setBookmarked } from "@/lib/posts/bookmarks";
import { hasColumn, readCsv } from "./csv";
import { type NewRow, pendingRows, settle, skipIfRefused, skipped } from "./rows";

type ListKind = Exclude<ImportKind, "archive" | "domains">;

const AT_ONCE = 10;

const isUrl = (name: string): boolean => /^https?:\/\/\S+$/i.test(name);

const ACCOUNTS = {
  what: "accounts",
  column: "Account address",
  example: "name@example.com",
  fits: (name: string) => isUrl(name) || (name.includes("@", 1) && parseHandle(name)),
};
const POSTS = { what: "posts", column: "#uri", example: "https://example.com/@name/1", fits: isUrl };

/** Columns that only one list has. Importing follows as blocks would end them for good. */
const TELLTALES: [ListKind, string, string][] = [
  ["following", "Show boosts", "follows"],
  ["mutes", "Hide notifications", "mutes"],
];

export function readList(kind: ListKind, bytes: Buffer): NewRow[] {
  const { what, column, example, fits } = kind === "bookmarks" ? POSTS : ACCOUNTS;
  for (const [other, telltale, name] of TELLTALES) {
    if (other !== kind && hasColumn(bytes, telltale))
      throw new Refusal(`This is a list of ${name}: it has a column "${telltale}".`);
  }
  const rows = readCsv(bytes, [column]).map(
    ({ line, cells: [name = ""] }): NewRow => ({
      position: line,
      type: "line",
      name,
      ...(!fits(name) && skipped(`This is not an address such as ${example}.`)),
    }),
  );
  if (rows.some((row) => !row.outcome)) return rows;
  throw new Refusal(
    `This file lists no ${what}. It needs values such as ${example}, alone or in a column "${column}".`,
  );
}

async function findAccount(actor: Actor, address: string): Promise<Actor> {
  const handle = parseHandle(address);
  return (handle && (await findByHandle(handle))) || resolveAccount(actor, address);
}

/** Returns whether the entry is new. */
type Add = (actor: Actor, address: string) => Promise<boolean>;

const blocking =
  (kind: BlockKind): Add =>
  async (actor, address) => {
    const target = await findAccount(actor, address);
    const before = await relationship(actor, target);
    await addBlock(actor, target, kind);
    return !(kind === "block" ? before.blocking : before.muting);
  };

const ADD: Record<ListKind, Add> = {
  async following(actor, address) {
    const target = await findAccount(actor, address);
    const { following, requested } = await relationship(actor, target);
    if (following || requested) return false;
    await follow(actor, target);
    return true;
  },
  blocks: blocking("block"),
  mutes: blocking("mute"),
  async bookmarks(actor, address) {
    const { post } = await search(actor, address);
    if (!post) throw new Refusal("There is no post that you can read at this address.");
    await setBookmarked(actor, post.id, true);
    return !post.bookmarked;
  },
};

/** Returns whether all rows are done. Throws a 429 when the account has used up its look-ups for now. */
export async function importList(
  kind: ListKind,
  importId: string,
  actor: Actor,
  sliceMs: number,
): Promise<boolean> {
  const deadline = Date.now() + sliceMs;
  const importRow = async (row: ImportRow): Promise<void> =>
    settle(
      row,
      await ADD[kind](actor, row.name).then(
        (added) => ({ outcome: added ? "added" : "present" }) as const,
        skipIfRefused,
      ),
    );
  do {
    // Bookmarks are listed newest first. Added one by one from the end, they keep their order.
    const rows = await (kind === "bookmarks"
      ? pendingRows(importId, "line", 1, desc)
      : pendingRows(importId, "line", AT_ONCE));
    if (rows.length === 0) return true;
    for (const result of await Promise.allSettled(rows.map(importRow))) {
      if (result.status === "rejected") throw result.reason;
    }
  } while (Date.now() < deadline);
  return false;
}
