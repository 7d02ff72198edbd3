import type { ReactNode } from "react";
import { Filling } from "@/components/filling";
import { cursorOf, type PageProps } from "@/components/page";
import { PostList } from "@/components/post/list";
import { Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { wantProfile } from "@/lib/federation/backfill/request";
import { pinnedPosts, profilePosts } from "@/lib/timelines/lists";
import { loadActor } from "../load";

export default async function PostsPage(props: PageProps<"handle">): Promise<ReactNode> {
  const actor = await loadActor((await props.params).handle);
  const [viewer, cursor] = await Promise.all([currentActor(), cursorOf(props)]);
  const isFilling = await wantProfile(viewer, actor);
  const [page, pinned] = await Promise.all([
    profilePosts(viewer, actor, "posts", cursor),
    cursor.before ? [] : pinnedPosts(viewer, actor),
  ]);
  const hint =
    actor.host && !viewer && "Posts arrive here once somebody on this site opens or follows the account.";
  return (
    <>
      {isFilling && <Filling>Fetching from {actor.host}…</Filling>}
      <PostList
        page={page}
        pinned={pinned}
        empty={!isFilling && <Empty title="No posts yet">{hint}</Empty>}
      />
    </>
  );
}
