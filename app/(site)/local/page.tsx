import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { cursorOf, type PageProps } from "@/components/page";
import { Timeline } from "@/components/post/timeline";
import { Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { localTimeline } from "@/lib/timelines/lists";

export const metadata: Metadata = { title: "This site" };

export default async function LocalPage(props: PageProps): Promise<ReactNode> {
  // A visitor has the same posts on the front page.
  const viewer = (await currentActor()) ?? redirect("/");
  const page = await localTimeline(viewer, await cursorOf(props));
  const empty = <Empty title="No posts yet">The public posts of everyone on this site appear here.</Empty>;
  return <Timeline title="This site" viewer={viewer} page={page} empty={empty} />;
}
