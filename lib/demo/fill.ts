import { findLocal } from "@/lib/accounts/find";
import { editProfile } from "@/lib/accounts/profile";
import { origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { follow } from "@/lib/follows/follow";
import { addEmoji, findEmojis } from "@/lib/media/emojis";
import { saveUpload } from "@/lib/media/uploads";
import { postPath } from "@/lib/posts/address";
import type { Draft } from "@/lib/posts/draft";
import { setPinned } from "@/lib/posts/edit";
import { vote } from "@/lib/posts/polls";
import { publishPost } from "@/lib/posts/publish";
import { boost, like } from "@/lib/posts/reactions";
import { updatePost } from "@/lib/posts/store";
import type { PostView } from "@/lib/posts/view";
import { badge, chime, type Hour, landscape } from "./art";
import { article } from "./article";

const RUST = "#ab3c17";
const READER_COLOURS = ["#2c6648", "#4b3f72", "#2f5d7c"];
const READERS = READER_COLOURS.map((_, index) => `demo_reader${index + 1}`);

/** It has no password and is never the owner, so the site's first real account is still to be made. */
async function sampleAccount(username: string, name: string, colour = RUST): Promise<Actor> {
  const [actor] = (await db.insert(actors).values({ type: "Person", username }).returning()) as [Actor];
  const avatar = await saveUpload(actor.id, await badge(colour), { use: "avatar" });
  return editProfile(actor, { name, bio: "A sample account. Nobody is behind it.", avatarId: avatar.id });
}

async function publish(author: Actor, hoursAgo: number, draft: Draft): Promise<PostView> {
  const post = await publishPost(author, { language: "en", ...draft });
  await updatePost(db, post.id, { publishedAt: new Date(Date.now() - hoursAgo * 3_600_000) });
  return post;
}

async function writePosts(demo: Actor, readers: [Actor, Actor, Actor]): Promise<void> {
  const upload = async (bytes: Uint8Array, alt: string) => ({
    id: (await saveUpload(demo.id, bytes, { alt })).id ?? "",
  });
  const picture = async (hour: Hour, seed: number, height = 900) =>
    upload(await landscape(hour, 1200, height, seed), `A drawing of a signpost among hills, at ${hour}.`);

  await publish(demo, 120, {
    source: "هذه تدوينة تجريبية، تُقرأ من اليمين إلى اليسار. #تجربة",
    language: "ar",
  });
  await publish(demo, 100, {
    source: "A sample with sound: three notes, for when you reach the top.",
    attachments: [await upload(chime(), "Three rising notes.")],
  });
  await publish(demo, 80, {
    warning: "Sample content warning: how the walk ends",
    source: "It ends where it began. It was a circular walk.",
  });
  await publish(demo, 60, {
    source:
      "A sample with code. Any script can post here:\n\n```sh\ncurl https://example.com/api/v1/statuses \\\n  -H \"Authorization: Bearer $TOKEN\" \\\n  -d status='Hello, fediverse'\n```",
  });
  const guide = await publish(demo, 50, {
    title: "A field guide to this site",
    summary: "A sample article, with a cover, a table, highlighted code and a spoiler.",
    source: article,
    cover: await picture("dusk", 3.4, 630),
    tags: ["sample", "fediverse"],
  });
  const link = await publish(demo, 30, {
    source: `A sample link, with its preview card: [the field guide](${postPath(guide)}).`,
  });
  const card = { title: guide.title ?? "", description: guide.summary ?? "", imageUrl: guide.cover?.url };
  await updatePost(db, link.id, { card: { ...card, url: origin() + postPath(guide) } });
  const question = await publish(readers[1], 28, {
    source: "A sample question for @demo: can a post quote another?",
  });
  await publish(demo, 26, { source: "It can, as this sample shows.", quoteId: question.id });
  const poll = await publish(demo, 5, {
    source: "A sample poll: when is the best time to set out?",
    poll: { options: ["Before sunrise", "After breakfast", "When the rain stops"], seconds: 7 * 86_400 },
  });
  const gallery = await publish(demo, 2, {
    source: "Sample pictures: one signpost at three times of day. :waypost: #sample #hills",
    attachments: [await picture("noon", 1.2), await picture("dusk", 5.6), await picture("night", 2.6)],
  });
  const reply = await publish(readers[0], 1.5, {
    source: "@demo A sample reply: the night one is best.",
    replyToId: gallery.id,
  });
  await publish(readers[2], 1, {
    source: "@demo_reader1 A sample reply to a reply: dusk, surely.",
    replyToId: reply.id,
  });

  await setPinned(demo, guide.id, true);
  await boost(readers[0], guide.id);
  for (const [index, reader] of readers.entries()) {
    await vote(reader, poll.id, [Math.min(index, 1)]);
    await like(reader, gallery.id);
    if (index > 0) await like(reader, guide.id);
  }
}

/** Adds `@demo`, with a sample post of every kind, and three sample readers who react to them. */
export async function fillDemo(): Promise<Actor> {
  for (const username of ["demo", ...READERS]) {
    if (await findLocal(username))
      throw new Refusal(`@${username} exists already, so the demo added nothing.`, 409);
  }
  if ((await findEmojis(["waypost"])).length === 0) await addEmoji("waypost", await badge(RUST));
  const account = await sampleAccount("demo", "Demo Journal");
  const banner = await saveUpload(account.id, await landscape("dawn", 1500, 500, 0.4), { use: "banner" });
  const demo = await editProfile(account, {
    bio: "A sample account, here to show what notes, articles and polls look like. Nobody is behind it. #sample",
    bannerId: banner.id,
    fields: [
      { name: "Website", value: "https://example.com" },
      { name: "Posts", value: "All samples" },
    ],
  });
  const readers = await Promise.all(
    READERS.map((name, index) => sampleAccount(name, `Sample Reader ${index + 1}`, READER_COLOURS[index])),
  );
  for (const reader of readers) await follow(reader, demo);
  await writePosts(demo, readers as [Actor, Actor, Actor]);
  return demo;
}
