import { expect, test } from "vitest";
import { publishPost } from "@/lib/posts/publish";
import { like } from "@/lib/posts/reactions";
import { insertPost } from "@/lib/posts/store";
import { sampleActor } from "@/tests/support/actors";
import { useDatabase } from "@/tests/support/database";
import { db, pool } from ".";
import { newId } from "./columns";
import { prune } from "./prune";

useDatabase();

test("old remote posts go, unless someone here touched them", async () => {
  const [local, remote] = [await sampleActor(), await sampleActor({ host: "example.org" })];
  const store = (title: string, days: number, values = {}) => {
    const id = newId(new Date(Date.now() - days * 86_400_000));
    return insertPost(db, {
      id,
      title,
      type: "Note",
      visibility: "public",
      authorId: remote.id,
      uri: `${remote.uri}/${id}`,
      ...values,
    });
  };
  await store("recent", 29);
  await store("own", 99, { authorId: local.id, uri: null });
  await store("mentions us", 31, { mentionIds: [local.id] });
  await like(local, (await store("liked", 31)).id);
  const answered = await store("answered", 31, { replyToId: (await store("top of that thread", 32)).id });
  const reply = await publishPost(local, { title: "our reply", source: "x", replyToId: answered.id });
  await store("answers us", 31, { replyToId: reply.id });
  await store("untouched reply", 31, { replyToId: (await store("untouched", 32)).id });

  await prune(new Date(Date.now() + 60_000));
  const { rows } = await pool.query("select title from posts");
  expect(rows.map(({ title }) => title).sort()).toEqual([
    "answered",
    "answers us",
    "liked",
    "mentions us",
    "our reply",
    "own",
    "recent",
    "top of that thread",
  ]);
});
