// The Event of docs/recipes.md, exactly as it is printed there.
import { symlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test, vi } from "vitest";
import { render } from "@/lib/federation/serve/render";
import { postUri } from "@/lib/posts/address";
import { draftOf, editPost } from "@/lib/posts/edit";
import { findPost } from "@/lib/posts/find";
import { publishPost } from "@/lib/posts/publish";
import { sampleActor } from "@/tests/support/actors";
import { posted, receive, usePeers } from "@/tests/support/federation";

vi.mock("@/lib/post-types", async (original) => {
  const { blocksIn } = await import("@/tests/docs/blocks");
  const { tempDir } = await import("@/tests/support/database");
  const folder = tempDir();
  const path = resolve(folder, "event.ts");
  symlinkSync(resolve("node_modules"), resolve(folder, "node_modules"), "junction");
  writeFileSync(
    path,
    blocksIn("docs/recipes.md").find(({ file }) => file === "lib/post-types/event.ts").code,
  );
  const types = await original<typeof import(".")>();
  types.postTypes.push((await import(path)).event);
  return types;
});

const [home] = await usePeers();

test("an Event is written, edited and served, and another server's is read and edited", async () => {
  const alice = await sampleActor();
  const draft = {
    title: "A walk",
    source: "Bring boots.",
    details: { startsAt: "2030-05-01T09:30", place: "The gate" },
  };
  await expect(publishPost(alice, { ...draft, title: "" })).rejects.toThrow("The event has no title.");
  const first = await publishPost(alice, draft);
  const post = await editPost(alice, first.id, { ...draftOf(first), source: "Bring tea." });
  const json = JSON.parse((await render(new URL(postUri(post)), undefined)).body);
  expect(json).toMatchObject({
    type: "Event",
    name: "A walk",
    startTime: "2030-05-01T09:30:00Z",
    location: { name: "The gate" },
  });

  const bob = home.actor("bob");
  const { type, name, content, startTime, location } = json;
  const copy = await posted(bob, { type, name, content, startTime, location });
  expect(copy).toMatchObject({ type: "Event", title: "A walk", html: post.html, details: post.details });
  await receive(
    bob.activity("Update", {
      ...copy.json,
      location: { name: "The bridge" },
      updated: "2999-01-01T00:00:00Z",
    }),
  );
  expect(await findPost(copy.id)).toMatchObject({
    details: { place: "The bridge" },
    editedAt: expect.any(Date),
  });
});
