import { createPublicKey } from "node:crypto";
import { guardedFetch } from "@/lib/net/fetch";
import { ACTIVITY_JSON, get, isActivityType, jsonOf, type Links, linksOf } from "./fetch";
import { type Check, need, Problem } from "./report";

type Actor = {
  id: string;
  inbox: string;
  preferredUsername: string;
  publicKey: { id?: string; owner?: string; publicKeyPem?: string };
};

/** What Mastodon sends when someone pastes a URL into search. */
const SEARCH = `${ACTIVITY_JSON}; profile="https://www.w3.org/ns/activitystreams", text/html;q=0.1`;
const PASS_ACCEPT = "Make each proxy and CDN pass Accept on, and keep it in its cache key.";
const SET_ORIGIN = "Set WEB_ORIGIN to the exact address at which the site is served.";

/** Looks `user@host` up, and gives the handle and the actor that the answer names. */
export async function webFinger(handle: string, protocol: string): Promise<{ handle: string; id: string }> {
  const host = handle.split("@")[1];
  const query = `/.well-known/webfinger?resource=${encodeURIComponent(`acct:${handle}`)}`;
  let response = await get(`${protocol}//${host}${query}`, "application/jrd+json");
  if (response.status === 404) {
    const hostMeta = await get(`${protocol}//${host}/.well-known/host-meta`, "application/xrd+xml");
    const template = (await hostMeta.text()).match(/template="([^"]+)"/)?.[1];
    if (template) response = await get(template.replace("{uri}", `acct:${handle}`), "application/jrd+json");
  }
  const answer = await jsonOf<Links & { subject: string }>(
    response,
    `Check that the account exists. If the site is not at ${host}, set HANDLE_HOST=${host} and redirect /.well-known/webfinger to it.`,
  );
  const id = linksOf(answer).find(({ rel, type }) => rel === "self" && isActivityType(type))?.href;
  const subject = String(answer.subject).match(/^acct:(.+@.+)$/)?.[1];
  need(
    subject && id,
    "The answer lacks a subject or a link to the actor.",
    "Let the site answer WebFinger, not a static file.",
  );
  return { handle: subject, id };
}

async function fetchActor(url: string): Promise<{ actor: Actor; headers: Headers }> {
  const response = await get(url, ACTIVITY_JSON);
  need(
    response.status !== 401,
    "The actor is shown only to signed fetches, so it was not checked.",
    "With REQUIRE_SIGNED_FETCHES on, this is right. Otherwise take away the login before the site.",
    "warn",
  );
  const type = response.headers.get("content-type");
  need(
    !response.ok || isActivityType(type),
    `${url} answers ActivityPub requests with ${type}.`,
    PASS_ACCEPT,
  );
  const actor = await jsonOf<Actor>(
    response,
    "Check that the account exists, and that no firewall or bot filter stops servers.",
  );
  need(actor.id === response.url, `The actor at ${response.url} has the id ${actor.id}.`, SET_ORIGIN);
  for (const field of ["inbox", "preferredUsername", "publicKey"] as const) {
    need(
      actor[field],
      `The actor has no ${field}.`,
      "Give the address of an account, and keep that field in its JSON.",
    );
  }
  return { actor: actor as Actor, headers: response.headers };
}

function checkKey({ id, publicKey }: Actor): string {
  const fix = "Publish an RSA key of 2048 bits or more, owned by the actor.";
  need(publicKey.id && publicKey.owner === id, `The key's owner is ${publicKey.owner}.`, fix);
  try {
    const bits = createPublicKey(String(publicKey.publicKeyPem)).asymmetricKeyDetails?.modulusLength ?? 0;
    if (bits >= 2048) return `RSA, ${bits} bits`;
  } catch {
    // Reported below.
  }
  throw new Problem("The key is unreadable, short or not RSA.", fix);
}

async function checkNegotiation(id: string): Promise<void> {
  const typeFor = async (accept: string) => (await get(id, accept)).headers.get("content-type");
  need(
    (await typeFor("text/html"))?.startsWith("text/html"),
    "A browser does not get the page.",
    PASS_ACCEPT,
  );
  need(isActivityType(await typeFor(SEARCH)), "Mastodon's search does not get JSON.", PASS_ACCEPT);
}

async function checkCaching(id: string, json: Headers): Promise<void> {
  for (const [form, headers] of Object.entries({ JSON: json, page: (await get(id, "text/html")).headers })) {
    const varies = /(^|,)\s*accept\s*(,|$)/i.test(headers.get("vary") ?? "");
    need(
      varies || /private|no-store/.test(headers.get("cache-control") ?? ""),
      `A shared cache could keep the ${form} and give it to a client that asked for the other form.`,
      "Do not let a proxy remove or replace Vary and Cache-Control.",
    );
  }
}

/** An empty, unsigned POST, which the site itself refuses. Any other answer comes from something before it. */
async function checkInbox(inbox: string): Promise<void> {
  const headers = { "content-type": "application/activity+json" };
  const { status } = await guardedFetch(inbox, { method: "POST", headers, body: "{}", redirect: "manual" });
  need(
    [400, 401].includes(status),
    `${inbox} answers ${status} to an unsigned POST.`,
    "Pass POSTs to the site, with no redirect or bot filter.",
  );
}

/** Checks the actor at `url` as Mastodon does on first contact. Gives its id and handle, as far as they are known. */
export async function checkAccount(check: Check, url: string): Promise<{ id?: string; handle?: string }> {
  const found = await check("actor", () => fetchActor(url));
  if (!found) return {};
  const { actor, headers } = found;
  const { host, protocol } = new URL(actor.id);
  const handle = await check("round trip", async () => {
    const first = await webFinger(`${actor.preferredUsername}@${host}`, protocol);
    const second = await webFinger(first.handle, protocol);
    need(
      first.id === actor.id && second.id === actor.id,
      `WebFinger leads to ${second.id}, not ${actor.id}.`,
      SET_ORIGIN,
    );
    need(
      second.handle === first.handle,
      `The subject is both ${first.handle} and ${second.handle}.`,
      "Redirect WebFinger from HANDLE_HOST to the site.",
    );
    return first.handle;
  });
  await check("key", () => checkKey(actor));
  await check("negotiation", () => checkNegotiation(actor.id));
  await check("cache headers", () => checkCaching(actor.id, headers));
  await check("inbox", () => checkInbox(actor.inbox));
  return { id: actor.id, handle };
}
