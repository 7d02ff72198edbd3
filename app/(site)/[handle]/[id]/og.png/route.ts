import { summarize } from "@/components/post/summary";
import { shareImage } from "@/components/site/share-image";
import { handleOf } from "@/lib/accounts/address";
import { route } from "@/lib/net/respond";
import { loadPost } from "../../load";

export const GET = route<{ handle: string; id: string }>(async (_request, { params }) => {
  const { handle, id } = await params;
  const post = await loadPost(undefined, handle, id);
  return shareImage(summarize(post).title, handleOf(post.author));
});
