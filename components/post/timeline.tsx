import type { ReactNode } from "react";
import { Composer } from "@/components/composer/composer";
import { Tabs } from "@/components/ui/tabs";
import type { Page } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import type { PostView } from "@/lib/posts/view";
import { PostList } from "./list";

const TIMELINES = { Home: "/", "This site": "/local", Bookmarks: "/bookmarks" };

type Props = { title: keyof typeof TIMELINES; viewer: Actor; page: Page<PostView>; empty: ReactNode };

/** One of a signed-in person's lists, under the composer. */
export function Timeline({ title, viewer, page, empty }: Props): ReactNode {
  return (
    <div className="mx-auto grid max-w-column grid-cols-1 gap-4 pt-2 sm:pt-6">
      <h1 className="sr-only">{title}</h1>
      <Composer viewer={viewer} />
      <Tabs label="Timelines" links={TIMELINES} />
      <PostList page={page} empty={empty} />
    </div>
  );
}
