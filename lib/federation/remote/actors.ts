import { eq, isNull, lte, or } from "drizzle-orm";
import { isActive, parseHandle } from "@/lib/accounts/address";
import { deleteAccount } from "@/lib/accounts/delete";
import { findByUri } from "@/lib/accounts/find";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { isDatabaseError } from "@/lib/db/errors";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { moveAccount } from "@/lib/follows/move";
import { isBlockedDomain } from "@/lib/moderation/domains";
import { enqueue } from "@/lib/queue";
import { idOf, sameOrigin, text } from "../json";
import { fetchProved, isActor, type Proved } from "../proof";
import { readProfile } from "./profile";
import { webFinger } from "./webfinger";

const FRESH_MS = 86_400_000;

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

/** A change in what the account's own server says. Lifting a suspension there does not lift a domain block here. */
async function suspensionOf({ id, json }: Proved, known?: Actor): Promise<Partial<Actor>> {
  const suspendedAtOrigin = json.suspended === true;
  if (suspendedAtOrigin === (known?.suspendedAtOrigin ?? false)) return {};
  const isSuspended = suspendedAtOrigin || (await isBlockedDomain(new URL(id)));
  return { suspendedAtOrigin, suspendedAt: isSuspended ? new Date() : null };
}

/** A move needs the word of both accounts. Returns the old one as it then is. */
async function settleMove(actor: Actor, movedTo: string): Promise<Actor> {
  const known = await findByUri(movedTo);
  if (known && known.id === actor.movedToId) return actor;
  try {
    const target = known && !known.uri ? known : await saveProfile(await fetchProved(movedTo));
    await moveAccount(actor, target);
    return { ...actor, movedToId: target.id };
  } catch (error) {
    if (isDatabaseError(error)) throw error;
    return actor;
  }
}

async function saveProfile(proved: Proved, editedAt?: Date): Promise<Actor> {
  const { id: uri, json } = proved;
  if (!isActor(json)) throw new Refusal("That is not an account on another server.");
  const known = await findByUri(uri);
  if (known?.deletedAt) return known;
  const named = text(json.preferredUsername) ?? new URL(uri).pathname.split("/").findLast(Boolean) ?? "actor";
  const username = [...named.replace(/^@/, "").replace(/[^\p{L}\p{M}\p{N}_.~-]/gu, "_")]
    .slice(0, limits.nameLength)
    .join("");
  const values = {
    ...readProfile(json, uri),
    ...(await suspensionOf(proved, known)),
    username,
    host: known?.username === username ? known.host : await handleHostOf(uri, username),
    editedAt,
    movedToId: idOf(json.movedTo) ? undefined : null,
  };
  const isNewer = editedAt && or(isNull(actors.editedAt), lte(actors.editedAt, editedAt));
  const [actor] = await db
    .insert(actors)
    .values({ ...values, uri })
    .onConflictDoUpdate({ target: actors.uri, set: values, setWhere: isNewer })
    .returning();
  if (!actor) throw new Refusal("A newer profile is stored.");
  // A Move goes to followers alone, so a new alias may be the only sign that someone blocked here has moved.
  for (const alias of actor.aliases.filter((added) => !known?.aliases.includes(added))) {
    const old = await findByUri(alias);
    if (old?.uri && !old.movedToId) await enqueue(db, "recheck", { actorId: old.id }, { group: "recheck" });
  }
  return actor;
}

/** Stores or refreshes an account, and follows its move. */
export async function storeActor(proved: Proved, editedAt?: Date): Promise<Actor> {
  const [actor, movedTo] = [await saveProfile(proved, editedAt), idOf(proved.json.movedTo)];
  return movedTo && isActive(actor) ? settleMove(actor, movedTo) : actor;
}

/** The account with this id: fetched on first contact, and again once a day. */
export async function resolveActor(uri: string, { fresh = false } = {}): Promise<Actor> {
  const known = await findByUri(uri);
  if (known && (!known.uri || known.deletedAt)) return known;
  if (known && !fresh && Date.now() - Number(known.fetchedAt) < FRESH_MS) return known;
  try {
    const proved = await fetchProved(uri);
    // Callers take the result for whoever signed as `uri`.
    if (!sameOrigin(proved.id, uri)) throw new Refusal(`${uri} answers with another server's account.`, 403);
    return await storeActor(proved);
  } catch (error) {
    const gone = isRefusal(error) && error.status === 410;
    if (known && gone) await deleteAccount(known);
    if (!known || fresh || gone) throw error;
    // A stale profile is no reason to drop what the account sent. Try again in a day.
    await db.update(actors).set({ fetchedAt: new Date() }).where(eq(actors.id, known.id));
    return known;
  }
}
