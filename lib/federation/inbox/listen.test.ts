// Fedify's manual, applied in `listeners.ts`. This also fails if an upgrade changes the message that `listen.ts` makes.
import { Announce, Dislike, IntransitiveActivity, Like, Listen, Offer } from "@fedify/vocab";
import { beforeAll, expect, test, vi } from "vitest";
import { actorUri } from "@/lib/accounts/address";
import { postUri } from "@/lib/posts/address";
import { findPost } from "@/lib/posts/find";
import { publishPost } from "@/lib/posts/publish";
import { sampleActor } from "@/tests/support/actors";
import { receive, runJobs, usePeers } from "@/tests/support/federation";
import { type Json, PUBLIC } from "@/tests/support/peer";
import { signInside } from "@/tests/support/peer-checks";
import { getFederation } from "../federation";

const heard: Json[] = [];
let alice: Json;
vi.mock("../listeners", () => ({
  addListeners: (inbox) =>
    inbox
      .on(Like, async (ctx, like) => heard.push([ctx.data.uri, (await like.getActor(ctx)).preferredUsername]))
      .on(IntransitiveActivity, (_ctx, activity) => heard.push(activity.constructor.name))
      .on(Listen, (ctx, { objectId }) => {
        const values = {
          id: new URL("/boosts/1", ctx.origin),
          actor: ctx.getActorUri(alice.username),
          object: objectId,
        };
        return ctx.sendActivity(
          { identifier: alice.username },
          "followers",
          new Announce({ ...values, to: new URL(PUBLIC) }),
          { preferSharedInbox: true },
        );
      })
      .on(Offer, (ctx) =>
        ctx.forwardActivity({ identifier: alice.username }, "followers", { skipIfUnsigned: true }),
      )
      .on(Dislike, () => Promise.reject(new Error("Try again"))),
}));

const [home, away] = await usePeers();
const [bob, carol] = [home.actor("bob"), away.actor("carol")];
beforeAll(async () => {
  alice = await sampleActor();
  const crowd = Array.from({ length: 25 }, (_, index) => away.actor(`fan${index}`));
  await receive(...[bob, carol, ...crowd].map((actor) => actor.activity("Follow", actorUri(alice))));
  await runJobs();
});

test("a listener runs beside our handler, also on what that drops, on subtypes and under an unknown context", async () => {
  const post = await publishPost(alice, { source: "x" });
  const like = bob.activity("Like", postUri(post));
  const unknown = { "@context": [...like["@context"], `${home.origin}/context`] };
  await receive(
    like,
    bob.activity("Like", `${home.origin}/unknown`),
    bob.activity("Arrive", undefined, unknown),
  );
  expect(heard.splice(0)).toEqual([[bob.id, "bob"], [bob.id, "bob"], "Arrive"]);
  expect((await findPost(post.id)).likesCount).toBe(1);
  await runJobs();
});

test("a listener hears of no actor but the signer, and its fault is retried", async () => {
  const other = home.actor("other").id;
  await receive(
    bob.activity("Arrive", undefined, { actor: [bob.id, other] }),
    bob.activity("Arrive", undefined, { "as:actor": { id: other } }),
  );
  expect(heard).toEqual([]);
  await expect(receive(bob.activity("Dislike", bob.id))).rejects.toThrow("Try again");
});

test("a type with no listener never reaches Fedify", async () => {
  const spy = vi.spyOn(getFederation(), "processQueuedTask");
  await receive(bob.activity("Create", bob.note()));
  expect(spy).not.toHaveBeenCalled();
  await receive(bob.activity("Like", bob.id));
  expect(spy).toHaveBeenCalledOnce();
});

test("sendActivity reaches every follower, in our spelling", async () => {
  await receive(bob.activity("Listen", bob.note().id));
  const [{ activity, inboxes }] = await runJobs();
  expect(inboxes).toEqual([home.inbox, away.inbox].sort());
  expect(activity).toMatchObject({
    type: "Announce",
    to: [PUBLIC],
    signature: { creator: `${actorUri(alice)}#main-key` },
  });
  expect(activity.proof).toBeUndefined();
});

test("forwardActivity passes an activity on unchanged", async () => {
  const offer = await signInside(bob.activity("Offer", bob.id), bob.key);
  await receive(offer);
  const [{ activity, inboxes }] = await runJobs();
  expect([activity, inboxes.length]).toEqual([offer, 27]);
});
