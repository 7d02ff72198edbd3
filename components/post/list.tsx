import type { ReactNode } from "react";
import { Pager } from "@/components/ui/pager";
import type { Page } from "@/lib/db/paging";
import type { PostView } from "@/lib/posts/view";
import { Post } from "./post";

type Props = { page: Page<PostView>; pinned?: PostView[]; empty: ReactNode };

export function PostList({ page, pinned = [], empty }: Props): ReactNode {
  const posts = [...pinned, ...page.items.filter(({ id }) => !pinned.some((pin) => pin.id === id))];
  if (posts.length === 0 && !page.next) return empty;
  return (
    <div className="grid grid-cols-1 gap-4">
      {posts.map((post, index) => (
        <Post key={post.id} post={post} pinned={index < pinned.length} eager={index === 0} />
      ))}
      <Pager next={page.next}>Older posts</Pager>
    </div>
  );
}
