import { Feed } from "feed";
import { notFound } from "next/navigation";
import { nameOf } from "@/components/account/identity";
import { summarize } from "@/components/post/summary";
import { actorUri, isLocal } from "@/lib/accounts/address";
import { serveFile } from "@/lib/cache/respond";
import { origin } from "@/lib/config/env";
import { absoluteLinks, escapeHtml, excerpt, withEmojis } from "@/lib/content/text";
import { route } from "@/lib/net/respond";
import { postUri } from "@/lib/posts/address";
import type { PostView } from "@/lib/posts/view";
import { getSite } from "@/lib/site/settings";
import { profilePosts } from "@/lib/timelines/lists";
import { loadActor } from "../load";

function contentOf({ html, emojis, cover, attachments, poll, warning, sensitive }: PostView): string {
  const media = [...(cover ? [cover] : []), ...attachments].map(({ kind, url, alt }) =>
    kind === "image" && !sensitive
      ? `<p><img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}"></p>`
      : `<p><a href="${escapeHtml(url)}">Attached ${kind}</a></p>`,
  );
  const options = poll?.options.map(({ title }) => `<li>${escapeHtml(title)}</li>`).join("");
  const body = [withEmojis(html, emojis), options && `<ul>${options}</ul>`, ...media].join("");
  const folded = warning ? `<details><summary>${escapeHtml(warning)}</summary>${body}</details>` : body;
  return absoluteLinks(folded, origin());
}

async function feedOf(handle: string): Promise<Response> {
  const actor = await loadActor(handle);
  if (!isLocal(actor)) notFound();
  const { items: posts } = await profilePosts(undefined, actor, "feed", { limit: 50 });
  const changed = (post: PostView) => post.editedAt ?? post.publishedAt;
  const link = actorUri(actor);
  const feed = new Feed({
    id: link,
    link,
    title: nameOf(actor),
    description: excerpt(actor.bioHtml, 200),
    author: { name: nameOf(actor), link },
    feedLinks: { atom: `${link}/feed.xml` },
    updated: new Date(Math.max(+actor.createdAt, ...posts.map((post) => +changed(post)))),
    generator: (await getSite()).name,
  });
  for (const post of posts) {
    feed.addItem({
      // Atom readers take this title as HTML.
      title: escapeHtml(summarize(post).title),
      link: postUri(post),
      published: post.publishedAt,
      date: changed(post),
      content: contentOf(post),
    });
  }
  // XML has no way to write these characters, not even escaped.
  const xml = feed.atom1().replace(/[^\t\n\r\x20-\ufffd\u{10000}-\u{10ffff}]/gu, "");
  const headers = {
    "content-type": "application/atom+xml; charset=utf-8",
    "content-security-policy": "script-src 'none'",
  };
  return new Response(xml, { headers });
}

export const GET = route<{ handle: string }>((request, { params }) =>
  serveFile(request, async () => feedOf((await params).handle)),
);
