import { eq } from "drizzle-orm";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Identity } from "@/components/account/identity";
import { cursorOf, type PageProps } from "@/components/page";
import { PostList } from "@/components/post/list";
import { Timeline } from "@/components/post/timeline";
import { Contours } from "@/components/ui/contours";
import { Pager } from "@/components/ui/pager";
import { Empty } from "@/components/ui/section";
import { findOwner, localAccounts } from "@/lib/accounts/find";
import { currentActor } from "@/lib/accounts/session";
import { actors } from "@/lib/db/schema/actors";
import { getSite } from "@/lib/site/settings";
import { homeTimeline, localTimeline } from "@/lib/timelines/lists";

export async function generateMetadata(): Promise<Metadata> {
  const { name, description } = await getSite();
  return { openGraph: { title: name, description, images: "/og.png" } };
}

async function FrontPage(props: PageProps): Promise<ReactNode> {
  const site = await getSite();
  const people = await localAccounts({
    ...(await cursorOf(props, "people")),
    where: eq(actors.discoverable, true),
  });
  const posts = await localTimeline(undefined, await cursorOf(props));
  const hint =
    people.items.length === 0 &&
    !(await findOwner()) &&
    "If this site is yours, open the setup link that the server printed when it started.";
  return (
    <>
      <header className="relative isolate -mx-4 overflow-hidden bg-accent-wash px-4 py-14 sm:mx-0 sm:rounded-card sm:px-10 sm:py-20">
        <Contours seed={site.name} className="absolute inset-0 -z-1 size-full text-accent/25" />
        <h1 className="heading text-5xl sm:text-6xl">{site.name}</h1>
        <p className="mt-4 max-w-md font-serif text-xl italic sm:text-2xl">{site.description}</p>
      </header>
      <div className="with-side mt-10">
        <section className="grid grid-cols-1 content-start gap-4">
          <h2 className="eyebrow">Who writes here</h2>
          {people.items.map((actor) => (
            <Identity key={actor.id} actor={actor} size={48} />
          ))}
          {people.items.length === 0 && <p className="text-muted">Nobody is listed yet.</p>}
          <Pager next={people.next} name="people" />
        </section>
        <section className="grid grid-cols-1 content-start gap-4">
          <h2 className="eyebrow">Latest posts</h2>
          <PostList page={posts} empty={<Empty title="No posts yet">{hint}</Empty>} />
        </section>
      </div>
    </>
  );
}

export default async function HomePage(props: PageProps): Promise<ReactNode> {
  const viewer = await currentActor();
  if (!viewer) return <FrontPage {...props} />;
  const page = await homeTimeline(viewer, await cursorOf(props));
  const empty = (
    <Empty title="Your timeline is empty">
      Write your first post above, or{" "}
      <a href="/search" className="link">
        find someone to follow
      </a>
      .
    </Empty>
  );
  return <Timeline title="Home" viewer={viewer} page={page} empty={empty} />;
}
