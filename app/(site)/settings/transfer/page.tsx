import type { Metadata } from "next";
import type { ReactNode } from "react";
import { requireViewer } from "@/components/page";
import { ImportForm } from "@/components/transfer/import-form";
import { ImportStatus } from "@/components/transfer/import-status";
import { Section } from "@/components/ui/section";
import { limits } from "@/lib/config/site";
import type { ImportKind } from "@/lib/db/schema/imports";
import { importLimits } from "@/lib/transfer/limits";
import { importProgress } from "@/lib/transfer/progress";

export const metadata: Metadata = { title: "Import and export" };

const CSV = { accept: ".csv,.tsv,.txt", maxBytes: importLimits.csvBytes };
const ARCHIVE = { accept: ".zip,.gz,.tgz,.tar", maxBytes: limits.archiveBytes };

async function Import({ kind, label }: { kind: ImportKind; label: string }): Promise<ReactNode> {
  const actor = await requireViewer();
  const progress = await importProgress(actor, kind);
  return (
    <>
      <ImportForm
        kind={kind}
        label={label}
        running={progress?.finishedAt === null}
        {...(kind === "archive" ? ARCHIVE : CSV)}
      />
      {progress && <ImportStatus actor={actor} progress={progress} />}
    </>
  );
}

export default async function TransferPage(): Promise<ReactNode> {
  const { isOwner } = await requireViewer();
  const downloads = {
    "archive.zip": "Posts and media",
    "following_accounts.csv": "Follows",
    "blocked_accounts.csv": "Blocks",
    "muted_accounts.csv": "Mutes",
    "bookmarks.csv": "Bookmarks",
    ...(isOwner && { "domain_blocks.csv": "Blocked domains" }),
  };
  return (
    <>
      <Section
        title="Import lists"
        description="As your old server exports them. They are added to what you have here."
      >
        <Import kind="following" label="List of follows (CSV)" />
        <Import kind="blocks" label="List of blocks (CSV)" />
        <Import kind="mutes" label="List of mutes (CSV)" />
        <Import kind="bookmarks" label="List of bookmarks (CSV)" />
      </Section>
      <Section
        title="Import posts"
        description="Posts keep their dates, media and visibility. Nobody is sent a copy, and importing twice changes nothing."
      >
        <Import kind="archive" label="Mastodon archive (zip or tar.gz)" />
      </Section>
      {isOwner && (
        <Section
          title="Import blocked domains"
          description="Blocks them for the whole site, and ends every follow to or from them."
        >
          <Import kind="domains" label="List of domains (CSV)" />
        </Section>
      )}
      <Section title="Export" description="In Mastodon's formats. The archive holds your private posts too.">
        <div className="flex flex-wrap gap-2">
          {Object.entries(downloads).map(([name, label]) => (
            <a key={name} className="button" href={`/api/export/${name}`} download>
              {label}
            </a>
          ))}
        </div>
      </Section>
    </>
  );
}
