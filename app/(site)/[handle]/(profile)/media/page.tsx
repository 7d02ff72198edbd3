import { EyeOff, Play } from "lucide-react";
import type { ReactNode } from "react";
import { cursorOf, type PageProps } from "@/components/page";
import { Photo } from "@/components/post/gallery";
import { summarize } from "@/components/post/summary";
import { Pager } from "@/components/ui/pager";
import { Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { postPath } from "@/lib/posts/address";
import { profilePosts } from "@/lib/timelines/lists";
import { loadActor } from "../../load";

export default async function MediaPage(props: PageProps<"handle">): Promise<ReactNode> {
  const actor = await loadActor((await props.params).handle);
  const { items, next } = await profilePosts(await currentActor(), actor, "media", await cursorOf(props));
  if (items.length === 0) return <Empty title="No pictures, video or audio yet" />;
  return (
    <>
      <div className="grid grid-cols-2 gap-2 sm:grid-cols-3">
        {items.flatMap((post) =>
          post.attachments.map((file) => {
            const Icon = post.sensitive || post.warning ? EyeOff : file.kind !== "image" && Play;
            return (
              <a
                key={post.id + file.url}
                href={postPath(post)}
                aria-label={(Icon !== EyeOff && file.alt) || summarize(post).title}
                className="grid aspect-square place-items-center overflow-hidden rounded-control bg-wash text-muted hover:opacity-90"
              >
                {Icon ? (
                  <Icon className="size-7" />
                ) : (
                  <Photo file={file} className="aspect-square w-full object-cover" />
                )}
              </a>
            );
          }),
        )}
      </div>
      <Pager next={next} />
    </>
  );
}
