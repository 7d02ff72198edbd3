// Three copies of Waypost and the test peer hold one conversation.
import { afterAll, beforeAll, expect, test } from "vitest";
import { enter, see, visit } from "../browser/support";
import { launchBrowser } from "../support/browser";
import { type Json, startPeer } from "../support/peer";
import { signInside } from "../support/peer-checks";
import { type Local, startLocal } from "./local";

const peer = await startPeer();
const dana = peer.actor("dana");
let north: Local, south: Local, west: Local;
beforeAll(async () => {
  [north, south, west] = await Promise.all([startLocal(), startLocal(), startLocal()]);
});
afterAll(() => Promise.all([...[north, south, west].map((local) => local?.site.stop()), peer.stop()]));

const idAt = async ({ site }: Local, uri: string) => {
  const find = async () => (await site.sql("select id from posts where uri = $1", [uri]))[0]?.id;
  await expect.poll(find).toBeDefined();
  return find();
};
/** As a visitor, who causes no fetch. */
const threadAt = async (local: Local, id: string) => {
  const html = await (
    await fetch(`${local.site.origin}/@alice${local === north ? "" : `@${north.site.host}`}/${id}`)
  ).text();
  const replies = await local.site.sql(
    "select id, coalesce(uri, $1 || id) as uri from posts where id <> $2",
    [`${local.alice}/`, id],
  );
  const at = (post: Json) => html.indexOf(`/${post.id}"`);
  return replies
    .filter((post) => at(post) >= 0)
    .sort((a, b) => at(a) - at(b))
    .map(({ uri }) => uri);
};

/** Reads a thread as Mastodon does, through each post's `replies`. */
async function crawl(uri: string): Promise<string[]> {
  const { replies } = await dana.fetch(uri);
  const found: string[] = [];
  for (let page = replies?.first; page; page = page.next && (await dana.fetch(page.next))) {
    for (const item of page.items ?? []) found.push(item, ...(await crawl(item)));
  }
  return found;
}

test("all four see the same thread, by forwarding or by fetching", async () => {
  // South and the peer follow north. West follows nobody.
  await dana.follow(north.alice);
  await south.follow(north.alice);
  await expect.poll(() => south.site.sql("select from follows where accepted")).toHaveLength(1);

  const root = await north.publish({ status: "What shall we read?" });
  const [atSouth, { id: atWest }] = [await idAt(south, root.uri), await west.lookUp(root.uri)];
  const first = await south.publish({ status: "Poems", in_reply_to_id: atSouth });
  const second = await west.publish({ status: "A novel", in_reply_to_id: atWest });
  const third = dana.note({ content: "Essays", inReplyTo: root.uri, mention: north.alice });
  await dana.send(north.inbox, await signInside(dana.activity("Create", third), dana.key));

  // Passed on by north, with their authors' signatures.
  const direct = [first.uri, second.uri, third.id];
  for (const uri of [first.uri, second.uri]) await peer.waitFor(({ object }: Json) => object.id === uri);
  await expect.poll(() => threadAt(south, atSouth)).toEqual(direct);
  expect(await threadAt(west, atWest)).toEqual([second.uri]);

  // This one is sent to west alone.
  const deep = await south.publish({ status: "Which novel?", in_reply_to_id: await idAt(south, second.uri) });
  await idAt(west, deep.uri);
  const whole = [first.uri, second.uri, deep.uri, third.id];
  await north.page(`/@alice/${root.id}`);

  const browser = await launchBrowser();
  const page = await visit(browser, west.site);
  await enter(page, "/login", "alice", "password of alice");
  await page.goto(`/@alice@${north.site.host}/${atWest}`);
  await see(page.locator("#responses article")).toContainText(["Poems", "A novel", "Which novel?", "Essays"]);
  await see(page.getByText("Looking for more replies")).toBeHidden();
  await browser.close();

  for (const [local, id] of [
    [north, root.id],
    [south, atSouth],
    [west, atWest],
  ])
    await expect.poll(() => threadAt(local, id)).toEqual(whole);
  expect(await crawl(root.uri)).toEqual(whole);

  await west.act("delete", { id: second.id });
  await peer.waitFor(({ type, object }: Json) => type === "Delete" && object.id === second.uri);
  for (const [local, id] of [
    [north, root.id],
    [south, atSouth],
    [west, atWest],
  ])
    await expect.poll(() => threadAt(local, id)).toEqual([first.uri, deep.uri, third.id]);
  expect(await (await fetch(root.uri)).text()).toContain("A post in this thread is not available.");
});
