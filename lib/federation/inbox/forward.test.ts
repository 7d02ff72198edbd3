import { beforeEach, expect, test } from "vitest";
import { actorUri } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { limits } from "@/lib/config/site";
import { addBlock } from "@/lib/moderation/blocks";
import { setReplyHidden } from "@/lib/moderation/replies";
import { postUri } from "@/lib/posts/address";
import { publishPost } from "@/lib/posts/publish";
import { sampleActor } from "@/tests/support/actors";
import { posted, receive, runJobs, usePeers } from "@/tests/support/federation";
import { type Json, PUBLIC } from "@/tests/support/peer";
import { signInside } from "@/tests/support/peer-checks";
import { render } from "../serve/render";
import { processActivity } from ".";

const [home, away] = await usePeers();
const [bob, carol] = [home.actor("bob"), away.actor("carol")];
const signed = (type: string, object: Json) => signInside(bob.activity(type, object), bob.key);
const edited = (note: Json) => ({
  ...note,
  content: "Edited",
  updated: new Date(Date.now() + 60_000).toISOString(),
});
const served = async (url: string) => JSON.parse((await render(new URL(url), undefined)).body);
let alice: Json;
let inReplyTo: string;
beforeEach(async () => {
  alice = await sampleActor();
  inReplyTo = postUri(await publishPost(alice, { source: "Root" }));
  await receive(...[bob, carol].map((actor) => actor.activity("Follow", actorUri(alice))));
  await runJobs();
});

test("a signed public reply, its edit and its Delete go on unchanged, once, and not back", async () => {
  const reply = bob.note({ inReplyTo });
  for (const [type, object] of [
    ["Create", reply],
    ["Update", edited(reply)],
    ["Delete", reply.id],
  ]) {
    const body = JSON.stringify(await signed(type, object), null, 1);
    for (const _ of [1, 2]) await processActivity({ activity: body });
    expect(await runJobs()).toMatchObject([{ body, inboxes: [away.inbox] }]);
  }
});

test("nothing goes on that is unsigned, private, forwarded, hidden or blocked", async () => {
  const note = (fields?: Json) => bob.note({ inReplyTo, ...fields });
  await receive(
    bob.activity("Create", note()),
    await signInside(bob.activity("Create", note()), carol.key),
    await signed("Create", note({ to: [bob.followers], mention: actorUri(alice) })),
    await signed("Create", [note(), note({ to: [actorUri(alice)] })]),
  );
  await processActivity({ activity: JSON.stringify(await signed("Create", note())), forwarded: true });
  const hidden = await posted(bob, { inReplyTo });
  await setReplyHidden(alice, hidden.id, true);
  await receive(await signed("Update", edited(hidden.json)));
  expect(await runJobs()).toEqual([]);
  await addBlock(alice, await findByUri(bob.id), "block");
  await runJobs();
  await receive(await signed("Create", note()));
  expect(await runJobs()).toEqual([]);
});

test("a post lists its public replies in pages, and its totals, without the hidden and the blocked", async () => {
  const shown = [await posted(bob, { inReplyTo, to: [bob.followers], cc: [PUBLIC] })];
  while (shown.length <= limits.repliesPageSize) shown.push(await posted(bob, { inReplyTo }));
  await posted(bob, { inReplyTo, to: [bob.followers] });
  await setReplyHidden(alice, (await posted(bob, { inReplyTo })).id, true);
  await posted(carol, { inReplyTo });
  for (const type of ["Like", "Announce"])
    await receive(...[bob, carol].map((actor) => actor.activity(type, inReplyTo, { to: [PUBLIC] })));
  await addBlock(alice, await findByUri(carol.id), "block");

  const { replies, likes, shares } = await served(inReplyTo);
  expect([likes.totalItems, shares.totalItems]).toEqual([1, 1]);
  expect((await served(replies.id)).first).toBe(replies.first.next);
  const first = await served(replies.first.next);
  const second = await served(first.next);
  expect([...first.items, ...second.items].sort()).toEqual(shown.map(({ uri }) => uri).sort());
  expect([second.items.length, second.next]).toEqual([1, undefined]);

  const secret = await publishPost(alice, { source: "Hush", visibility: "followers" });
  for (const query of ["", "?cursor="])
    await expect(served(`${postUri(secret)}/replies${query}`)).rejects.toThrow("nothing here");
});
