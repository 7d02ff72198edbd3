import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { cursorOf, type PageProps, queryOf } from "@/components/page";
import { Column } from "@/components/ui/section";
import { normalizeTag } from "@/lib/content/hashtags";
import { Results } from "./results";

export const metadata: Metadata = { title: "Search", robots: { index: false } };

export default async function SearchPage(props: PageProps): Promise<ReactNode> {
  const { q, type } = await queryOf(props);
  const query = q?.trim() ?? "";
  const tag = /^[#＃]/.test(query) && normalizeTag(query);
  if (tag) redirect(`/tags/${encodeURIComponent(tag)}`);
  return (
    <Column
      title="Search"
      description="Type words, a name or a #hashtag, or paste a handle or the address of a post."
    >
      <search>
        <form action="/search" className="flex gap-2">
          <input
            type="search"
            name="q"
            aria-label="Words, handle, hashtag or address"
            placeholder="Words, or @name@their.server"
            dir="auto"
            defaultValue={query}
            autoCapitalize="none"
            className="input rounded-full px-5"
          />
          <button type="submit" className="button button-primary">
            Search
          </button>
        </form>
      </search>
      {query && <Results query={query} type={type} cursor={await cursorOf(props)} />}
    </Column>
  );
}
