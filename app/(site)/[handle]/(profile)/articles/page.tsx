import type { ReactNode } from "react";
import { cursorOf, type PageProps } from "@/components/page";
import { PostList } from "@/components/post/list";
import { Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { profilePosts } from "@/lib/timelines/lists";
import { loadActor } from "../../load";

export default async function ArticlesPage(props: PageProps<"handle">): Promise<ReactNode> {
  const actor = await loadActor((await props.params).handle);
  const page = await profilePosts(await currentActor(), actor, "articles", await cursorOf(props));
  return <PostList page={page} empty={<Empty title="No articles yet" />} />;
}
