import { sign } from "node:crypto";
import { describe, expect, test } from "vitest";
import { startPeer } from "../support/peer";
import { useScene } from "./scene";

const scene = useScene();
const follow = () => ({ type: "Follow", object: scene.alice });

test.each(["cavage", "rfc9421"])(
  "a Follow signed with %s is accepted, and its Undo ends it",
  async (signature) => {
    const bob = scene.peer.actor(`signer_${signature}`);
    const activity = bob.activity("Follow", scene.alice);
    expect((await bob.send(`${scene.alice}/inbox`, activity, { signature })).status).toBe(202);
    const accept = await scene.peer.waitFor(
      ({ type, object }) => type === "Accept" && object.id === activity.id,
    );
    expect(accept.object).toEqual({ id: activity.id, type: "Follow", actor: bob.id, object: scene.alice });
    expect(await scene.count("follows")).toBe(1);
    await bob.send(scene.inbox, { type: "Undo", object: activity }, { signature });
    expect(await scene.count("follows")).toBe(0);
  },
);

describe.each(["cavage", "rfc9421"])("with %s, 401 for", (signature) => {
  const statusWith = async (options, activity = follow()) =>
    (await scene.peer.actor("bob").send(scene.inbox, activity, { signature, ...options })).status;
  const eve = () => scene.peer.actor("eve");

  test("another private key", async () => {
    expect(
      await statusWith({ key: { ...scene.peer.actor("bob").key, privateKey: eve().key.privateKey } }),
    ).toBe(401);
  });
  test("another actor's own key", async () => expect(await statusWith({ key: eve().key })).toBe(401));
  test("a key that does not exist", async () => {
    expect(await statusWith({ key: { ...eve().key, id: `${scene.peer.origin}/missing#key` } })).toBe(401);
  });
  test("an old date", async () =>
    expect(await statusWith({ date: new Date(Date.now() - 3 * 3_600_000) })).toBe(401));
  test("a wrong digest", async () => {
    expect(
      await statusWith({ headers: { digest: "SHA-256=AAAA", "content-digest": "sha-256=:AAAA:" } }),
    ).toBe(401);
  });
  test.each(["signature", "signature-input"])("a garbled %s header", async (name) => {
    expect(await statusWith({ headers: { [name]: 'keyId="::",signature="%' } })).toBe(401);
  });
});

test("401 for no signature, a garbled date, and a signature that leaves out the digest", async () => {
  const bob = scene.peer.actor("bob");
  expect((await bob.send(scene.inbox, follow(), { signature: "none" })).status).toBe(401);
  expect((await bob.send(scene.inbox, follow(), { headers: { date: "soon" } })).status).toBe(401);

  const params = `("@method" "@target-uri");created=${Math.floor(Date.now() / 1000)};keyid="${bob.key.id}"`;
  const base = `"@method": POST\n"@target-uri": ${scene.inbox}\n"@signature-params": ${params}`;
  const signature = sign("sha256", Buffer.from(base), bob.key.privateKey).toString("base64");
  const headers = { "signature-input": `sig1=${params}`, signature: `sig1=:${signature}:` };
  expect((await bob.send(scene.inbox, follow(), { signature: "none", headers })).status).toBe(401);
  expect(await scene.count("follows")).toBe(0);
});

test("400 for a malformed body, 413 past 1 MB, 404 for nobody's inbox", async () => {
  const bob = scene.peer.actor("bob");
  const deep = JSON.stringify(bob.activity("Like", "DEEP")).replace(
    '"DEEP"',
    "[".repeat(50_000) + "]".repeat(50_000),
  );
  for (const body of ["", "{", "[]", "null", '{"type":"Like"}', `{"actor":"${bob.id}"}`, deep]) {
    expect((await bob.send(scene.inbox, body)).status, body.slice(0, 30)).toBe(400);
  }
  const large = JSON.stringify(bob.activity("Create", bob.note({ content: "x".repeat(1024 * 1024) })));
  expect((await bob.send(scene.inbox, large)).status).toBe(413);
  const chunked = await fetch(scene.inbox, {
    method: "POST",
    body: new Blob([large]).stream(),
    duplex: "half",
  });
  expect(chunked.status).toBe(413);
  expect((await bob.send(`${scene.site.origin}/@nobody/inbox`, follow())).status).toBe(404);
});

test("a changed key is fetched again", async () => {
  const bob = scene.peer.actor("bob");
  await bob.post(scene.inbox);
  bob.rotateKey();
  expect(await scene.stored((await bob.post(scene.inbox)).id)).toBeDefined();
});

test("a key at its own path, behind a stub actor, is accepted", async () => {
  const keyId = `${scene.peer.origin}/users/stub/main-key`;
  const stub = scene.peer.actor("stub", { publicKey: { id: keyId } });
  const { id, type, publicKey } = stub.json;
  scene.peer.serve(keyId, { "@context": "https://w3id.org/security/v1", id, type, publicKey });
  expect(await scene.stored((await stub.post(scene.inbox)).id)).toBeDefined();
});

test("a key cannot claim an owner on another server", async () => {
  const other = await startPeer();
  const bob = scene.peer.actor("bob");
  const forger = other.actor("forger", { publicKey: { owner: bob.id } });
  expect((await bob.send(scene.inbox, follow(), { key: forger.key })).status).toBe(401);
  await other.stop();
});

test("a deleted account is believed when its key is gone", async () => {
  const leaver = scene.peer.actor("leaver");
  const note = await leaver.post(scene.inbox);
  await scene.settle();
  scene.peer.serve(leaver.id, () => new Response(null, { status: 410 }));
  leaver.rotateKey();
  await leaver.deliver(scene.inbox, "Delete", leaver.id);
  expect(await scene.stored(note.id)).toBeUndefined();
});

test("the Delete of an account that we never knew costs no fetch", async () => {
  const other = await startPeer();
  await other.actor("stranger").deliver(scene.inbox, "Delete", other.actor("stranger").id);
  await scene.settle();
  expect(other.requests).toEqual([]);
  await other.stop();
});

test("a forwarded activity is read from its origin, not from the forwarder", async () => {
  const [bob, forwarder] = [scene.peer.actor("bob"), scene.peer.actor("forwarder")];
  const note = bob.note({ content: "real" });
  const forged = bob.activity(
    "Create",
    { ...note, content: "forged" },
    { signature: { type: "RsaSignature2017" } },
  );
  expect((await forwarder.send(scene.inbox, forged)).status).toBe(202);
  expect((await scene.stored(note.id)).html).toBe("real");
});

describe("limits", () => {
  const spendKeyFetches = () =>
    scene.site.sql(
      `insert into kv values (array['rate', 'keys', $1], '300', now() + interval '1 min')
       on conflict (key) do update set value = excluded.value, expires_at = excluded.expires_at`,
      [scene.peer.host],
    );

  test("past the backlog a host gets 429, and other hosts do not", async () => {
    await scene.settle();
    await scene.site.restart({ QUEUE_MODE: "off", INBOX_BACKLOG: "3" });
    const answers = [];
    for (let n = 0; n < 4; n++) answers.push(await scene.peer.actor("bob").send(scene.inbox, follow()));
    expect(answers.map(({ status }) => status)).toEqual([202, 202, 202, 429]);
    expect(answers[3].headers.get("retry-after")).toBe("60");
    const other = await startPeer();
    expect((await other.actor("carol").send(scene.inbox, follow())).status).toBe(202);
    await other.stop();
  });

  test("past the limit on key fetches, an unknown key is not fetched", async () => {
    await spendKeyFetches();
    const before = scene.peer.requests.length;
    const response = await scene.peer.actor("newcomer").send(scene.inbox, follow());
    expect([response.status, (await response.json()).error]).toEqual([
      429,
      expect.stringContaining("unknown key"),
    ]);
    expect(scene.peer.requests.length).toBe(before);
  });

  test("a dry run only logs", async () => {
    await scene.site.restart({ INBOX_LIMITS_DRY_RUN: "true" });
    await spendKeyFetches();
    expect((await scene.peer.actor("newcomer").send(scene.inbox, follow())).status).toBe(202);
    await expect
      .poll(scene.site.output)
      .toMatch(/Would refuse.*unknown key[\s\S]*Would refuse.*already waiting/);
  });
});
