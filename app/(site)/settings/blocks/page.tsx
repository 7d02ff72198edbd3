import type { ReactNode } from "react";
import { unblockAction, unmuteAction } from "@/components/account/actions";
import { AccountList } from "@/components/account/list";
import { cursorOf, type PageProps, requireViewer } from "@/components/page";
import { ActionButton } from "@/components/ui/action-button";
import { Section } from "@/components/ui/section";
import { listBlocks } from "@/lib/moderation/blocks";

const LISTS = [
  {
    kind: "block",
    title: "Blocked",
    description: "You and they cannot follow or reach each other.",
    undo: unblockAction,
  },
  {
    kind: "mute",
    title: "Muted",
    description: "You do not see them, and they are not told.",
    undo: unmuteAction,
  },
] as const;

export default async function BlocksPage(props: PageProps): Promise<ReactNode> {
  const viewer = await requireViewer("/settings/blocks");
  return Promise.all(
    LISTS.map(async ({ kind, undo, ...heading }) => (
      <Section key={kind} {...heading}>
        <AccountList
          page={await listBlocks(viewer, kind, await cursorOf(props, kind))}
          cursor={kind}
          empty={<p className="font-serif italic">Nobody. You can {kind} an account from its profile.</p>}
          controls={({ id }) => (
            <ActionButton action={undo} on={id}>
              Un{kind}
            </ActionButton>
          )}
        />
      </Section>
    )),
  );
}
