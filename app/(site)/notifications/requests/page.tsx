import type { ReactNode } from "react";
import { RequestControls } from "@/components/account/controls";
import { AccountList } from "@/components/account/list";
import { cursorOf, type PageProps, requireViewer } from "@/components/page";
import { Empty } from "@/components/ui/section";
import { listFollows } from "@/lib/follows/lists";

export default async function RequestsPage(props: PageProps): Promise<ReactNode> {
  const viewer = await requireViewer("/notifications/requests");
  const hint =
    !viewer.approvesFollowers && "Anyone can follow you. To approve each follower, change your settings.";
  return (
    <AccountList
      page={await listFollows(viewer, "requests", await cursorOf(props))}
      controls={(actor) => <RequestControls actor={actor} />}
      empty={<Empty title="Nobody is waiting">{hint}</Empty>}
    />
  );
}
