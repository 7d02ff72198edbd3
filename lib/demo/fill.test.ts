import { expect, test } from "vitest";
import { findOwner } from "@/lib/accounts/find";
import { profilePosts } from "@/lib/timelines/lists";
import { useDatabase } from "@/tests/support/database";
import { fillDemo } from "./fill";

useDatabase();

test("the demo has labelled posts of every kind, takes no ownership, and runs only once", async () => {
  const demo = await fillDemo();
  const { items } = await profilePosts(undefined, demo);
  expect(new Set(items.map((post) => post.type))).toEqual(new Set(["Note", "Article", "Question"]));
  expect(new Set(items.flatMap((post) => post.attachments.map(({ kind }) => kind)))).toEqual(
    new Set(["image", "audio"]),
  );
  expect(items.find((post) => post.poll)?.poll.voters).toBe(3);
  expect(items[0].emojis).toMatchObject([{ shortcode: "waypost" }]);
  for (const post of items) expect(`${post.warning} ${post.source}`).toMatch(/sample|تجريبية/i);
  expect(await findOwner()).toBeUndefined();

  await expect(fillDemo()).rejects.toThrow("@demo exists already");
  expect((await profilePosts(undefined, demo)).items).toHaveLength(items.length);
});
