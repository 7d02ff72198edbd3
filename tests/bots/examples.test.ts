import { afterAll, beforeAll, expect, test } from "vitest";
import { startPeer } from "../support/peer";
import { type Site, startSite } from "../support/site";

const peer = await startPeer();
const bob = peer.actor("bob");
let site: Site;
beforeAll(async () => {
  site = await startSite({ env: { EXAMPLE_BOTS: "true" } });
});
afterAll(async () => {
  await site?.stop();
  await peer.stop();
});

const answerTo = async ({ id }) => (await peer.waitFor(({ object }) => object.inReplyTo === id)).object;

test("the greeter accepts a follow from another server, and posts a welcome", async () => {
  const { target } = await bob.follow(`greeter@${site.host}`);
  expect(target.type).toBe("Service");
  const { object } = await peer.waitFor(({ type, actor }) => type === "Create" && actor === target.id);
  expect([object.tag].flat()).toMatchObject([{ type: "Mention", href: bob.id }]);
  expect(await (await fetch(target.id)).text()).toContain("Thanks for following.");
});

test("each die has its own key, and answers once, inside the mention's trace", async () => {
  const [six, twenty] = await Promise.all([6, 20].map((sides) => bob.resolve(`dice_${sides}@${site.host}`)));
  expect(six.publicKey.publicKeyPem).not.toBe(twenty.publicKey.publicKeyPem);
  const note = bob.note({ mention: six });
  const [create, traceId] = [bob.activity("Create", note), "1234567890abcdef".repeat(2)];
  const headers = { traceparent: `00-${traceId}-1234567890abcdef-01` };
  for (let times = 0; times < 2; times++) await bob.send(six.inbox, create, { headers });

  expect(await answerTo(note)).toMatchObject({
    attributedTo: six.id,
    content: expect.stringMatching(/>[1-6]</),
  });
  expect(peer.deliveries.at(-1)?.headers.traceparent).toContain(traceId);
  await expect.poll(() => site.sql("select from pgboss.job where start_after <= now()")).toEqual([]);
  expect(peer.received.filter(({ actor }) => actor === six.id)).toHaveLength(1);
  expect((await bob.resolve(six.id)).publicKey).toEqual(six.publicKey);
});

test("a die that nobody has looked up answers a private mention in private", async () => {
  const die = `${site.origin}/@dice_100`;
  const answer = await answerTo(await bob.post(`${site.origin}/inbox`, { mention: die, to: [die] }));
  expect([answer.to, answer.cc ?? []].flat()).toEqual([bob.id]);
  expect((await fetch(answer.id)).status).toBe(404);
});

test("made-up names store nothing", async () => {
  const stored = () =>
    site.sql("select username, actor_id from actors left join keys on actor_id = id order by 1");
  const before = await stored();
  for (const name of ["dice_1", "dice_101", "dice_006", "dice_x", "nobody"]) {
    const responses = await Promise.all([
      fetch(`${site.origin}/.well-known/webfinger?resource=acct:${name}@${site.host}`),
      fetch(`${site.origin}/@${name}`),
      bob.get(`${site.origin}/@${name}`),
    ]);
    expect(responses.map(({ status }) => status)).toEqual([404, 404, 404]);
  }
  expect(await stored()).toEqual(before);
});

test("a person cannot take the name of a bot that is not stored yet", async () => {
  const { code, stderr } = await site.cli(["account", "create", "Dice_12"], "a long password");
  expect([code, stderr]).toEqual([1, expect.stringContaining("taken")]);
});
