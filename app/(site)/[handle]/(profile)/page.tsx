import type { ReactNode } from "react";
import { cursorOf, type PageProps } from "@/components/page";
import { PostList } from "@/components/post/list";
import { Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { pinnedPosts, profilePosts } from "@/lib/timelines/lists";
import { loadActor } from "../load";

export default async function PostsPage(props: PageProps<"handle">): Promise<ReactNode> {
  const actor = await loadActor((await props.params).handle);
  const [viewer, cursor] = await Promise.all([currentActor(), cursorOf(props)]);
  const [page, pinned] = await Promise.all([
    profilePosts(viewer, actor, "posts", cursor),
    cursor.before ? [] : pinnedPosts(viewer, actor),
  ]);
  const hint = actor.host && "Posts arrive here once somebody on this site follows the account.";
  return <PostList page={page} pinned={pinned} empty={<Empty title="No posts yet">{hint}</Empty>} />;
}
