import { beforeEach, expect, test } from "vitest";
import { actorUri } from "@/lib/accounts/address";
import { findByUri } from "@/lib/accounts/find";
import { editProfile } from "@/lib/accounts/profile";
import { follow } from "@/lib/follows/follow";
import { postUri } from "@/lib/posts/address";
import { findPost, findPostByUri } from "@/lib/posts/find";
import { publishPost } from "@/lib/posts/publish";
import { withdrawQuote } from "@/lib/posts/quotes";
import { boost, like } from "@/lib/posts/reactions";
import { getPost } from "@/lib/posts/view";
import { sampleActor } from "@/tests/support/actors";
import { posted, receive, rows, runJobs, usePeers } from "@/tests/support/federation";
import { type Json, PUBLIC } from "@/tests/support/peer";
import { demandForwardable } from "@/tests/support/peer-checks";
import { processActivity } from "./inbox";
import { queueRechecks } from "./remote/recheck";
import { render } from "./serve/render";

const [home, away] = await usePeers();
const [bob, carol] = [home.actor("bob"), away.actor("carol")];
const allowing = (who: Json, rule = "canQuote") => ({
  interactionPolicy: { [rule]: { automaticApproval: [who] } },
});
const sent = async (type: string) =>
  (await runJobs()).map(({ activity }) => activity).filter((one) => one.type === type);
const served = async (url: string) => JSON.parse((await render(new URL(url), undefined)).body);
const stateOf = async (uri: string) => (await findPostByUri(uri)).quoteState;
let alice: Json;
beforeEach(async () => {
  alice = await sampleActor();
  await runJobs();
});

test("a quote of a post with no policy shows at once, and nobody is asked", async () => {
  const quoted = await posted(bob);
  const { id } = await publishPost(alice, { source: "Look", quoteId: quoted.id });
  expect((await getPost(undefined, id)).quote.id).toBe(quoted.id);
  expect(await sent("QuoteRequest")).toEqual([]);
});

test("a quote that the release left pending is settled after the upgrade", async () => {
  const quoted = await posted(bob);
  const { id } = await publishPost(alice, { source: "Look", quoteId: quoted.id });
  await runJobs();
  await rows("update posts set policy = null, quote_state = case when id = $1 then 'pending' end", [id]);
  await rows("update actors set fetched_at = 'epoch', inbox_url = null where uri = $1", [bob.id]);
  await queueRechecks();
  await runJobs();
  expect((await findPost(id)).quoteState).toBe("accepted");
  expect((await findByUri(bob.id)).inboxUrl).toBe(bob.inbox);
});

test("our quote is a link until it has a stamp, and goes when the stamp does", async () => {
  const quoted = await posted(bob, allowing(PUBLIC));
  const quote = await publishPost(alice, { source: "Look", quoteId: quoted.id });
  expect(await getPost(undefined, quote.id)).toMatchObject({ quote: undefined, pendingQuoteUrl: quoted.uri });
  const [request] = await sent("QuoteRequest");
  expect(request).toMatchObject({
    object: quoted.uri,
    instrument: { id: postUri(quote), quote: quoted.uri },
  });

  const result = `${home.origin}/stamps/1`;
  await receive(bob.activity("Accept", request.id, { result }));
  const [stamped] = await sent("Update");
  expect(stamped.object).toMatchObject({ quoteAuthorization: result, _misskey_quote: quoted.uri });
  await demandForwardable(stamped, (await served(actorUri(alice))).publicKey.publicKeyPem);

  await receive(bob.activity("Delete", result));
  const [{ object }] = await sent("Update");
  expect([object.quote, object.content]).toEqual([undefined, "<p>Look</p>"]);
  expect(Date.parse(object.updated)).toBeGreaterThan(Date.parse(object.published));
  expect(await getPost(undefined, quote.id)).toMatchObject({
    quote: undefined,
    pendingQuoteUrl: undefined,
    editedAt: null,
  });
});

test("what a policy forbids is refused with the reason", async () => {
  const acts = {
    canQuote: (id) => publishPost(alice, { source: "x", quoteId: id }),
    canReply: (id) => publishPost(alice, { source: "x", replyToId: id }),
    canLike: (id) => like(alice, id),
    canAnnounce: (id) => boost(alice, id),
  };
  for (const [rule, act] of Object.entries(acts)) {
    for (const who of [bob.id, bob.followers])
      await expect(act((await posted(bob, allowing(who, rule))).id)).rejects.toThrow("does not allow");
    await act((await posted(bob, allowing(actorUri(alice), rule))).id);
  }
  await acts.canReply((await posted(bob, { ...allowing(bob.id, "canReply"), mention: actorUri(alice) })).id);
  await follow(alice, await findByUri(bob.id));
  await receive(bob.activity("Accept", { type: "Follow", actor: actorUri(alice) }));
  for (const [rule, act] of Object.entries(acts))
    await act((await posted(bob, allowing(bob.followers, rule))).id);
});

async function ask(quoted: Json) {
  const instrument = bob.note({ quote: postUri(quoted) });
  const request = bob.activity("QuoteRequest", postUri(quoted), { instrument });
  await receive(request);
  return {
    instrument,
    answer: (await runJobs()).find(({ activity }) => activity.object.id === request.id).activity,
  };
}

test("an author chooses who may quote", async () => {
  const answerTo = async (draft: Json) =>
    (await ask(await publishPost(alice, { source: "x", ...draft }))).answer.type;
  expect(await answerTo({ quotePolicy: "followers" })).toBe("Reject");
  await receive(bob.activity("Follow", actorUri(alice)));
  expect(await answerTo({ quotePolicy: "followers" })).toBe("Accept");
  expect(await answerTo({ visibility: "followers" })).toBe("Reject");
  alice = await editProfile(alice, { quotePolicy: "nobody" });
  expect(await answerTo({})).toBe("Reject");
  const { interactionPolicy } = await served(postUri(await publishPost(alice, { source: "x" })));
  expect(interactionPolicy).toEqual(allowing(actorUri(alice)).interactionPolicy);
});

test("an author withdraws consent, for good", async () => {
  const post = await publishPost(alice, { source: "Quotable" });
  const { instrument, answer } = await ask(post);
  const stamp = {
    type: "QuoteAuthorization",
    interactingObject: instrument.id,
    interactionTarget: postUri(post),
  };
  expect(await served(answer.result)).toMatchObject({ ...stamp, attributedTo: actorUri(alice) });
  const { id } = await findPostByUri(instrument.id);
  await expect(withdrawQuote(await sampleActor(), id)).rejects.toThrow("does not quote");
  await withdrawQuote(alice, id);
  const [deletion] = await sent("Delete");
  expect(deletion.object).toMatchObject({ ...stamp, id: answer.result });
  await demandForwardable(deletion, (await served(actorUri(alice))).publicKey.publicKeyPem);
  await expect(served(answer.result)).rejects.toThrow("nothing here");
  await receive(bob.activity("Update", { ...instrument, updated: new Date().toISOString() }));
  expect((await getPost(undefined, id)).quote).toBeUndefined();
});

test.each(["a forwarded Delete", "an Update without the stamp", "an Update without the quote"])(
  "a quote between two others needs a stamp that is about it, and ends by %s",
  async (how) => {
    const [quoted, quoteAuthorization] = [
      carol.note(allowing(PUBLIC)),
      `${away.origin}/${crypto.randomUUID()}`,
    ];
    const [allowed, borrowed] = [1, 2].map(() => bob.note({ quote: quoted.id, quoteAuthorization }));
    const about = { interactingObject: allowed.id, interactionTarget: quoted.id };
    away.serve(quoteAuthorization, {
      id: quoteAuthorization,
      type: "QuoteAuthorization",
      attributedTo: carol.id,
      ...about,
    });
    await receive(bob.activity("Create", allowed), bob.activity("Create", borrowed));
    const withdraw = {
      "a forwarded Delete": () =>
        processActivity({
          activity: JSON.stringify(carol.activity("Delete", quoteAuthorization)),
          forwarded: true,
        }),
      "an Update without the stamp": () =>
        receive(bob.activity("Update", { ...allowed, quoteAuthorization: undefined })),
    }[how];
    await withdraw?.();
    expect([await stateOf(allowed.id), await stateOf(borrowed.id)]).toEqual(["accepted", "pending"]);
    away.serve(quoteAuthorization, () => new Response(null, { status: 404 }));
    await (withdraw?.() ?? receive(bob.activity("Update", { ...allowed, quote: undefined })));
    expect(await stateOf(allowed.id)).toBe(withdraw ? "rejected" : null);
  },
);

test("an account is put in a Collection only while it agrees", async () => {
  const instrument = `${home.origin}/collections/1`;
  const request = () => receive(bob.activity("FeatureRequest", actorUri(alice), { instrument }));
  await request();
  expect(await sent("Reject")).toHaveLength(1);
  await editProfile(alice, { featurable: true, discoverable: false, indexable: false });
  expect(await served(actorUri(alice))).toMatchObject({
    ...allowing(PUBLIC, "canFeature"),
    discoverable: false,
    indexable: false,
  });
  await request();
  const [{ result }] = await sent("Accept");
  const stamp = {
    id: result,
    type: "FeatureAuthorization",
    interactingObject: instrument,
    interactionTarget: actorUri(alice),
  };
  expect(await served(result)).toMatchObject(stamp);
  await editProfile(alice, { featurable: false });
  expect((await sent("Delete"))[0].object).toMatchObject(stamp);
  await expect(served(result)).rejects.toThrow("nothing here");
});
