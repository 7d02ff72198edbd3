import { unescape as decode } from "node:querystring";
import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { cursorOf, type PageProps } from "@/components/page";
import { PostList } from "@/components/post/list";
import { Column, Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { normalizeTag } from "@/lib/content/hashtags";
import { tagTimeline } from "@/lib/timelines/lists";

const tagOf = async ({ params }: PageProps<"tag">) => normalizeTag(decode((await params).tag)) ?? notFound();

export async function generateMetadata(props: PageProps<"tag">): Promise<Metadata> {
  const tag = await tagOf(props);
  return { title: `#${tag}`, description: `Public posts tagged #${tag}.` };
}

export default async function TagPage(props: PageProps<"tag">): Promise<ReactNode> {
  const tag = await tagOf(props);
  const page = await tagTimeline(await currentActor(), tag, await cursorOf(props));
  return (
    <Column title={`#${tag}`} description="Public posts that this site knows of.">
      <PostList page={page} empty={<Empty title="No posts have this tag yet" />} />
    </Column>
  );
}
