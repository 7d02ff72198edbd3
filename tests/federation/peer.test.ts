// Other tests trust the peer's silence, so these show that each of its checks can fail.
import { parseRequestSignature, verifyDraftSignature } from "@misskey-dev/node-http-message-signatures";
import { afterAll, describe, expect, test } from "vitest";
import { startPeer } from "../support/peer";

const [here, there] = await Promise.all([startPeer(), startPeer({ requireSignedFetches: true })]);
const sender = here.actor("sender");
const reader = there.actor("reader");
const like = { type: "Like", object: reader.id };
afterAll(() => Promise.all([here.stop(), there.stop()]));

test.each(["cavage", "rfc9421"] as const)("takes a delivery signed by %s", async (signature) => {
  const activity = sender.activity("Like", reader.id);
  expect((await sender.send(reader.inbox, activity, { signature })).status).toBe(202);
  expect(await there.waitFor(({ id }) => id === activity.id)).toEqual(activity);
  expect(there.deliveries.at(-1)?.standard).toBe(signature);
});

test("signs in a way that Misskey's library verifies", async () => {
  await sender.send(there.inbox, like);
  const { method, path, headers } = there.requests.at(-1) ?? expect.unreachable();
  const parsed = parseRequestSignature({ method, url: path, headers });
  expect(await verifyDraftSignature(parsed.value, sender.json.publicKey.publicKeyPem)).toBe(true);
});

describe.each(["cavage", "rfc9421"] as const)("refuses under %s", (signature) => {
  const wrongKey = { id: sender.key.id, privateKey: reader.key.privateKey };
  const foreignNote = { id: "http://localhost:1/note", attributedTo: sender.id };
  test.each([
    ["not signed", like, { signature: "none" }],
    ["not made with", like, { key: wrongKey }],
    ["too far from now", like, { date: new Date(Date.now() - 66 * 60_000) }],
    ["does not match the body", like, { headers: { digest: "SHA-256=", "content-digest": "sha-256=::" } }],
    ["content type", like, { headers: { "content-type": "application/json" } }],
    ["whose actor is", { ...like, actor: reader.id }, {}],
    ["activity's id is not on", { ...like, id: foreignNote.id }, {}],
    ["object's id is not on", { type: "Create", object: foreignNote }, {}],
  ])("%s", async (rule, activity, options) => {
    const before = there.received.length;
    expect((await sender.send(there.inbox, activity, { signature, ...options })).status).toBe(401);
    await expect(there.waitFor("Like")).rejects.toThrow(rule);
    expect(there.received).toHaveLength(before);
  });
});

test("refuses a chunked delivery", async () => {
  await fetch(there.inbox, { method: "POST", body: new Blob(["{}"]).stream(), duplex: "half" });
  await expect(there.waitFor("Like")).rejects.toThrow("Content-Length");
});

test("takes only documents that Mastodon would", async () => {
  expect((await sender.resolve(`@${reader.handle}`)).id).toBe(reader.id);
  expect((await fetch(reader.id)).status).toBe(401);
  await expect(reader.fetch(here.serve("/copy", sender.json))).rejects.toThrow("has the id");
  await expect(reader.fetch(here.serve("/plain", () => Response.json({})))).rejects.toThrow("is served as");
  const impostor = here.actor("impostor", { preferredUsername: "sender" });
  await expect(reader.resolve(impostor.handle)).rejects.toThrow("does not lead back");
});

test("follows a changed key, and gives scripted answers in order", async () => {
  sender.rotateKey();
  there.answer({ status: 500, times: 2 }, { status: 429, headers: { "retry-after": "3" } });
  const responses = [];
  while (responses.length < 4) responses.push(await sender.send(there.inbox, like));
  expect(responses.map(({ status }) => status)).toEqual([500, 500, 429, 202]);
  expect(responses[2].headers.get("retry-after")).toBe("3");
});
