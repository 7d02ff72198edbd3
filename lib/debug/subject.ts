import { and, eq, inArray, isNotNull } from "drizzle-orm";
import { actorUri, handleOf, isActive, parseHandle } from "@/lib/accounts/address";
import { findByHandle, findByUri } from "@/lib/accounts/find";
import { origin } from "@/lib/config/env";
import { db } from "@/lib/db";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { failingHosts } from "@/lib/db/schema/federation";
import { posts } from "@/lib/db/schema/posts";
import { follows } from "@/lib/db/schema/social";
import { storable } from "@/lib/db/text";
import { isBlockedDomain } from "@/lib/moderation/domains";
import { postUri } from "@/lib/posts/address";
import { type AuthoredPost, findPost, findPostByUri } from "@/lib/posts/find";
import type { Scope } from "./exchanges";
import { deliveryProgress } from "./queue";

/** What someone pasted. `notes` say how it stands now, which can explain why nothing was sent or received. */
export type Subject = { title: string; scope: Scope; notes: string[] };

const MAX_LENGTH = 2_000;

async function serverNotes(host: string): Promise<string[]> {
  const url = URL.parse(`https://${host}`);
  if (url && (await isBlockedDomain(url))) return [`This site blocks ${host}, in both directions.`];
  const failing = await db.select().from(failingHosts).where(eq(failingHosts.host, host));
  return failing.map(({ since }) => `Deliveries to ${host} have failed since ${since.toUTCString()}.`);
}

async function postNote(post: AuthoredPost): Promise<string> {
  if (post.deletedAt) return "It has been deleted.";
  if (post.uri) return "It is stored here.";
  const progress = await deliveryProgress(post.id);
  if (progress) return `Inboxes that took it: ${progress.delivered} of ${progress.inboxes}.`;
  return "No delivery of it is on record. A post goes to the servers of those it mentions and, unless it is direct, of those who follow its author at the time. Later followers are not sent it.";
}

const ofPost = async (post: AuthoredPost): Promise<Subject> => ({
  title: `A post by ${handleOf(post.author)}`,
  scope: { addresses: [postUri(post), post.url ?? postUri(post)] },
  notes: [await postNote(post)],
});

async function ofAccount(actor: Actor): Promise<Subject> {
  const [title, addresses] = [handleOf(actor), [actorUri(actor)]];
  const notes = isActive(actor) ? [] : [`It is ${actor.deletedAt ? "deleted" : "suspended"}.`];
  const [itsFollowers, itsFollows] = [eq(follows.followeeId, actor.id), eq(follows.followerId, actor.id)];
  const accepted = eq(follows.accepted, true);
  if (!actor.uri) {
    const remote = db.select({ id: actors.id }).from(actors).where(isNotNull(actors.host));
    const count = await db.$count(follows, and(itsFollowers, accepted, inArray(follows.followerId, remote)));
    return { title, scope: { addresses }, notes: [...notes, `Followers on other servers: ${count}.`] };
  }
  const has = async (...where: Parameters<typeof and>) => (await db.$count(follows, and(...where))) > 0;
  if (await has(itsFollows, accepted)) notes.push("It follows someone here.");
  else notes.push("It follows nobody here, so only posts that mention it are sent for it.");
  if (await has(itsFollows, eq(follows.accepted, false)))
    notes.push("Its request to follow awaits an answer here.");
  if (await has(itsFollowers, accepted)) notes.push("Someone here follows it.");
  else notes.push("Nobody here follows it, so its server need not send its posts.");
  if (await has(itsFollowers, eq(follows.accepted, false)))
    notes.push("It has not answered a request to follow it.");
  const server = new URL(actor.sharedInboxUrl ?? actor.inboxUrl ?? actor.uri).host;
  notes.push("All that was sent to its server is listed too.");
  return { title, scope: { addresses, server }, notes: [...notes, ...(await serverNotes(server))] };
}

const ofServer = async (server: string, ...notes: string[]): Promise<Subject> => ({
  title: server,
  scope: { server },
  notes: [...notes, ...(await serverNotes(server))],
});

async function byHandle(text: string): Promise<Subject | undefined> {
  const handle = parseHandle(text);
  const actor = handle && (await findByHandle(handle));
  if (actor) return ofAccount(actor);
  // An account whose every request was refused has never been stored.
  if (!handle?.host) return undefined;
  return ofServer(
    handle.host,
    `No account named ${handle.username} is stored, so this is all of its server.`,
  );
}

/** People copy the address of a page, which on most servers is not the id. No index has it, so the host narrows it. */
async function byPage({ host, href }: URL): Promise<Subject | undefined> {
  const [actor] = await db
    .select()
    .from(actors)
    .where(and(eq(actors.host, host), eq(actors.url, href)));
  if (actor) return ofAccount(actor);
  const authors = db.select({ id: actors.id }).from(actors).where(eq(actors.host, host));
  const [row] = await db
    .select({ id: posts.id })
    .from(posts)
    .where(and(inArray(posts.authorId, authors), eq(posts.url, href)))
    .limit(1);
  const post = await findPost(row?.id);
  return post && ofPost(post);
}

async function byAddress(url: URL): Promise<Subject> {
  const last = url.pathname.replaceAll("%40", "@").split("/").findLast(Boolean);
  if (!last && !url.search) return ofServer(url.host);
  const post = (await findPostByUri(url.href)) ?? (await findPost(last));
  if (post) return ofPost(post);
  const actor = await findByUri(url.href);
  if (actor) return ofAccount(actor);
  // Here and on Mastodon, another server's account has a page at /@name@host.
  const isHandle = last && (url.origin === origin() ? /^[@!]/ : /^@.+@/).test(last);
  const found = isHandle ? await byHandle(last) : await byPage(url);
  const notes = ["No post or account with this address is stored here.", ...(await serverNotes(url.host))];
  return found ?? { title: url.href, scope: { addresses: [url.href] }, notes };
}

/** Reads a post's or an account's address, a handle or a server's name. It fetches nothing. */
export async function findSubject(pasted: string): Promise<Subject | undefined> {
  const text = storable(pasted).trim();
  if (text.length > MAX_LENGTH) return undefined;
  const account = await byHandle(text);
  if (account) return account;
  const url = URL.parse(/^https?:\/\//i.test(text) ? text : `https://${text}`);
  return url && !text.startsWith("@") && /[.:]/.test(url.host) ? byAddress(url) : undefined;
}
