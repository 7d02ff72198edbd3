import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { AccountControls } from "@/components/account/controls";
import { AccountList } from "@/components/account/list";
import { type PageProps, queryOf } from "@/components/page";
import { Post } from "@/components/post/post";
import { Column, Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { isRefusal } from "@/lib/config/refusal";
import { normalizeTag } from "@/lib/content/hashtags";
import { search } from "@/lib/federation/resolve";

export const metadata: Metadata = { title: "Search", robots: { index: false } };

async function Result({ query }: { query: string }): Promise<ReactNode> {
  const viewer = await currentActor();
  try {
    const { actor, post } = await search(viewer, query);
    if (post) return <Post post={post} />;
    if (actor)
      return (
        <AccountList page={{ items: [actor] }} controls={() => viewer && <AccountControls actor={actor} />} />
      );
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return <Empty title="Nothing found">{error.message}</Empty>;
  }
  if (viewer)
    return <Empty title="Nothing found">Check the spelling. The text of posts is not searched.</Empty>;
  return (
    <Empty title="Nothing found">
      <a
        href={`/login?next=${encodeURIComponent(`/search?q=${encodeURIComponent(query)}`)}`}
        className="link"
      >
        Sign in
      </a>{" "}
      to look on other servers.
    </Empty>
  );
}

export default async function SearchPage(props: PageProps): Promise<ReactNode> {
  const query = (await queryOf(props)).q?.trim() ?? "";
  const tag = query.startsWith("#") && normalizeTag(query);
  if (tag) redirect(`/tags/${encodeURIComponent(tag)}`);
  return (
    <Column title="Search" description="Paste a handle, a #hashtag, or the address of a profile or a post.">
      <search>
        <form action="/search" className="flex gap-2">
          <input
            type="search"
            name="q"
            aria-label="Handle, hashtag or address"
            placeholder="@name@their.server"
            defaultValue={query}
            autoCapitalize="none"
            className="input rounded-full px-5"
          />
          <button type="submit" className="button button-primary">
            Search
          </button>
        </form>
      </search>
      {query && <Result query={query} />}
    </Column>
  );
}
