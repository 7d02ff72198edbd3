import { handleOf } from "@/lib/accounts/address";
import type { Cursor, Page } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { IMPORT_KINDS } from "@/lib/db/schema/imports";
import { listFollows } from "@/lib/follows/lists";
import { listBlocks } from "@/lib/moderation/blocks";
import { listDomainBlocks } from "@/lib/moderation/domains";
import { postUri } from "@/lib/posts/address";
import { listBookmarks } from "@/lib/posts/bookmarks";
import { writeCsv } from "./csv";
import { exportArchive } from "./export-archive";
import { importLimits } from "./limits";
import { importNotes } from "./progress";

async function everything<T>(load: (cursor: Cursor) => Promise<Page<T>>, before?: string): Promise<T[]> {
  const { items, next } = await load({ before, limit: 5_000 });
  return next ? items.concat(await everything(load, next)) : items;
}

async function accountRows(
  load: (cursor: Cursor) => Promise<Page<Actor>>,
  ...cells: string[]
): Promise<string[][]> {
  return (await everything(load)).map((account) => [handleOf(account).slice(1), ...cells]);
}

/** Each download by its file name, with the columns that Mastodon reads. */
export const EXPORTS: Record<string, (actor: Actor) => Promise<BodyInit>> = {
  "archive.zip": exportArchive,
  "following_accounts.csv": async (actor) =>
    writeCsv([
      ["Account address", "Show boosts", "Notify on new posts", "Languages"],
      ...(await accountRows((cursor) => listFollows(actor, "following", cursor), "true", "false", "")),
    ]),
  "blocked_accounts.csv": async (actor) =>
    writeCsv(await accountRows((cursor) => listBlocks(actor, "block", cursor))),
  "muted_accounts.csv": async (actor) =>
    writeCsv([
      ["Account address", "Hide notifications"],
      ...(await accountRows((cursor) => listBlocks(actor, "mute", cursor), "true")),
    ]),
  "bookmarks.csv": async (actor) =>
    writeCsv((await everything((cursor) => listBookmarks(actor, cursor))).map((post) => [postUri(post)])),
  "domain_blocks.csv": async (owner) => {
    const blocks = await everything(({ before, limit }) => listDomainBlocks(owner, before, limit));
    return writeCsv([
      ["#domain", "#severity", "#reject_media", "#reject_reports", "#public_comment", "#obfuscate"],
      ...blocks.map(({ domain, comment }) => [domain, "suspend", "false", "false", comment, "false"]),
    ]);
  },
  ...Object.fromEntries(
    IMPORT_KINDS.map((kind) => [
      `skipped_${kind}.csv`,
      async (actor: Actor) => {
        const notes = await importNotes(actor, kind, importLimits.rows);
        return writeCsv([["Row", "Reason"], ...notes.map(({ row, note }) => [row, note])]);
      },
    ]),
  ),
};
