import { summarize } from "@/components/post/summary";
import { shareImage } from "@/components/site/share-image";
import { handleOf } from "@/lib/accounts/address";
import { serveFile } from "@/lib/cache/respond";
import { origin } from "@/lib/config/env";
import { route } from "@/lib/net/respond";
import { loadPost } from "../../load";

export const GET = route<{ handle: string; id: string }>((request, { params }) =>
  serveFile(request, async () => {
    const { handle, id } = await params;
    const post = await loadPost(undefined, handle, id);
    const { title, picture } = summarize(post);
    // Only an older copy of the page leads here then. Another server's address is not ours to send anyone to.
    if (picture && !post.uri) return Response.redirect(new URL(picture.url, origin()));
    return shareImage(title, handleOf(post.author));
  }),
);
