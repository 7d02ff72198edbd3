import type { Metadata } from "next";
import type { ReactNode } from "react";
import { cursorOf, type PageProps, requireViewer } from "@/components/page";
import { Timeline } from "@/components/post/timeline";
import { Empty } from "@/components/ui/section";
import { listBookmarks } from "@/lib/posts/bookmarks";

export const metadata: Metadata = { title: "Bookmarks" };

export default async function BookmarksPage(props: PageProps): Promise<ReactNode> {
  const viewer = await requireViewer("/bookmarks");
  const page = await listBookmarks(viewer, await cursorOf(props));
  const empty = <Empty title="No bookmarks yet">Bookmark a post to keep it here. Nobody else is told.</Empty>;
  return <Timeline title="Bookmarks" viewer={viewer} page={page} empty={empty} />;
}
