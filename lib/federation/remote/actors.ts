import { eq, isNull, lte, or } from "drizzle-orm";
import { parseHandle } from "@/lib/accounts/address";
import { deleteAccount } from "@/lib/accounts/delete";
import { findByUri } from "@/lib/accounts/find";
import { origin } from "@/lib/config/env";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { sanitizeHtml } from "@/lib/content/sanitize";
import { htmlToText } from "@/lib/content/text";
import { db } from "@/lib/db";
import { type Actor, actors, type Emoji } from "@/lib/db/schema/actors";
import { dateOf, idOf, ids, isType, type Json, natural, nodes, sameOrigin, text, urlOf } from "../json";
import { fetchObject } from "./fetch";
import { webFinger } from "./webfinger";

const ACTOR_TYPES: Actor["type"][] = ["Person", "Service", "Group", "Organization", "Application"];
const FRESH_MS = 86_400_000;
const MAX_EMOJIS = 100;
const MAX_FIELDS = 50;

export const isActor = (json: Json): boolean => isType(json, ...ACTOR_TYPES);

export function readEmojis(json: Json): Emoji[] {
  return nodes(json.tag)
    .filter((tag) => isType(tag, "Emoji"))
    .slice(0, MAX_EMOJIS)
    .flatMap((tag) => {
      const [shortcode, url] = [text(tag.name)?.replaceAll(":", ""), urlOf(tag.icon)];
      return shortcode && url ? { shortcode, url } : [];
    });
}

/** The page that people should be sent to. */
export function pageUrl(json: Json): string | undefined {
  const links = nodes(json.url);
  return urlOf(
    links.length > 0
      ? links.find((link) => (link.mediaType ?? link.mimeType ?? "text/html") === "text/html")
      : json.url,
  );
}

/** The domain in an actor's handle. It differs from the actor's own only if both hosts say so. */
async function handleHostOf(uri: string, username: string): Promise<string> {
  const { host } = new URL(uri);
  try {
    const claimed = parseHandle((await webFinger(username, host)).subject ?? "")?.host;
    return claimed && claimed !== host && (await webFinger(username, claimed)).actorUris.includes(uri)
      ? claimed
      : host;
  } catch {
    return host;
  }
}

function readProfile(json: Json, uri: string) {
  const fields = nodes(json.attachment).filter((item) => isType(item, "PropertyValue"));
  return {
    type: ACTOR_TYPES.find((type) => isType(json, type)) ?? "Person",
    name: [...(natural(json, "name") ?? "")].slice(0, limits.titleLength).join(""),
    bioHtml: sanitizeHtml(natural(json, "summary") ?? "", uri),
    url: pageUrl(json) ?? uri,
    avatarUrl: urlOf(json.icon) ?? null,
    bannerUrl: urlOf(json.image) ?? null,
    fields: fields.slice(0, MAX_FIELDS).map((field) => {
      const html = sanitizeHtml(text(field.value) ?? "", uri);
      return { name: text(field.name) ?? "", value: htmlToText(html), html };
    }),
    emojis: readEmojis(json),
    approvesFollowers: json.manuallyApprovesFollowers === true,
    aliases: ids(json.alsoKnownAs).slice(0, MAX_FIELDS),
    inboxUrl: idOf(json.inbox) ?? null,
    sharedInboxUrl: idOf(nodes(json.endpoints)[0]?.sharedInbox) ?? null,
    followersUrl: idOf(json.followers) ?? null,
    featuredUrl: idOf(json.featured) ?? null,
    createdAt: dateOf(json.published),
    fetchedAt: new Date(),
  } satisfies Partial<Actor>;
}

/** The account that an actor says it moved to. Its own move is not followed, so two cannot loop. */
async function successorOf(json: Json): Promise<string | null | undefined> {
  const uri = idOf(json.movedTo);
  if (!uri || uri === idOf(json)) return null;
  const fetchIt = async (): Promise<Actor> => storeActor({ ...(await fetchObject(uri)), movedTo: null });
  return ((await findByUri(uri)) ?? (await fetchIt().catch(() => undefined)))?.id;
}

/** Stores an actor's document. The caller has made sure that it comes from the actor's own server. */
export async function storeActor(json: Json, editedAt?: Date): Promise<Actor> {
  const uri = idOf(json);
  if (!uri || !isActor(json) || sameOrigin(uri, origin()))
    throw new Refusal("That is not an account on another server.");
  const known = await findByUri(uri);
  if (known?.deletedAt) return known;
  const named = text(json.preferredUsername) ?? new URL(uri).pathname.split("/").findLast(Boolean) ?? "actor";
  const username = [...named.replace(/^@/, "").replace(/[^\p{L}\p{M}\p{N}_.~-]/gu, "_")]
    .slice(0, limits.nameLength)
    .join("");
  const host = known?.username === username ? known.host : await handleHostOf(uri, username);
  const values = {
    ...readProfile(json, uri),
    username,
    host,
    editedAt,
    movedToId: await successorOf(json),
  };
  const isNewer = editedAt && or(isNull(actors.editedAt), lte(actors.editedAt, editedAt));
  const [actor] = await db
    .insert(actors)
    .values({ ...values, uri })
    .onConflictDoUpdate({ target: actors.uri, set: values, setWhere: isNewer })
    .returning();
  if (!actor) throw new Refusal("A newer profile is stored.");
  return actor;
}

/** The account with this id: fetched on first contact, and again once a day. */
export async function resolveActor(uri: string, { fresh = false } = {}): Promise<Actor> {
  const known = await findByUri(uri);
  if (known && (!known.uri || known.deletedAt)) return known;
  if (known && !fresh && Date.now() - Number(known.fetchedAt) < FRESH_MS) return known;
  if (sameOrigin(uri, origin())) throw new Refusal("There is no such account.", 404);
  try {
    return await storeActor(await fetchObject(uri));
  } catch (error) {
    const gone = isRefusal(error) && error.status === 410;
    if (known && gone) await deleteAccount(known);
    if (!known || fresh || gone) throw error;
    // A stale profile is no reason to drop what the account sent. Try again in a day.
    await db.update(actors).set({ fetchedAt: new Date() }).where(eq(actors.id, known.id));
    return known;
  }
}
