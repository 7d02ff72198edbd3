import { isRefusal, Refusal } from "@/lib/config/refusal";
import type { Actor } from "@/lib/db/schema/actors";
import { idOf, isType, type Json, parseJson } from "../json";
import { serverActor } from "../keys";
import { isTemporary, signedFetch } from "../request";

export const isGone = (error: unknown): boolean =>
  isRefusal(error) && (error.status === 404 || error.status === 410);

/** The `rel="alternate"` link by which a web page names its ActivityPub form. */
async function alternateOf(page: Response): Promise<string | undefined> {
  const links = [
    ...(page.headers.get("link")?.split(/,\s*(?=<)/) ?? []),
    ...((await page.text()).match(/<link\s[^<>]*>/gi) ?? []),
  ];
  const link = links.find(
    (candidate) => /alternate/i.test(candidate) && /application\/(activity|ld)\+json/i.test(candidate),
  );
  const href = link && (/\shref=["']?([^"'\s>]+)/i.exec(link) ?? /^<([^>]+)>/.exec(link))?.[1];
  return href && URL.parse(href.replaceAll("&amp;", "&"), page.url)?.href;
}

/** One ActivityPub document and where it came from. Its `id` is only a claim. */
export async function fetchJson(
  url: string,
  signer?: Actor,
  followLink = true,
): Promise<{ json: Json; url: string }> {
  const response = await signedFetch(signer ?? (await serverActor()), url);
  const { status } = response;
  const answered = `${new URL(url).host} answered ${status}.`;
  if (isTemporary(status)) throw new Error(answered);
  if (!response.ok) throw new Refusal(answered, status === 404 || status === 410 ? status : 422);
  // The type matters: any user of a server may be able to upload a file that looks like JSON.
  if (/^application\/(activity|ld)\+json/i.test(response.headers.get("content-type") ?? "")) {
    return { json: parseJson(await response.arrayBuffer()), url: response.url };
  }
  const alternate = followLink && (await alternateOf(response));
  if (!alternate) throw new Refusal(`There is no fediverse account or post at ${url}.`);
  return fetchJson(alternate, signer, false);
}

/** A document as served at its own id, which is the only place that can vouch for it. */
export async function fetchObject(url: string, signer?: Actor): Promise<Json> {
  let found = await fetchJson(url, signer);
  const id = idOf(found.json);
  if (!id) throw new Refusal(`The document at ${url} has no id.`);
  if (id !== found.url) found = await fetchJson(id, signer, false);
  if (idOf(found.json) !== id || new URL(found.url).origin !== new URL(id).origin) {
    throw new Refusal(`The document at ${url} is not at the address that it claims.`);
  }
  if (isType(found.json, "Tombstone")) throw new Refusal("That has been deleted.", 410);
  return found.json;
}

/** Whether a document's own server says that there is none. */
export const hasVanished = (url: string): Promise<boolean> =>
  fetchObject(url).then(
    () => false,
    (error: unknown) => isGone(error) || Promise.reject(error),
  );
