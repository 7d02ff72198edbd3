import { summarize } from "@/components/post/summary";
import { shareImage } from "@/components/site/share-image";
import { handleOf } from "@/lib/accounts/address";
import { loadPost } from "../../load";

type Context = { params: Promise<{ handle: string; id: string }> };

export async function GET(_request: Request, { params }: Context): Promise<Response> {
  const { handle, id } = await params;
  const post = await loadPost(undefined, handle, id);
  return shareImage(summarize(post).title, handleOf(post.author));
}
