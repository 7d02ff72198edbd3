import { isIP } from "node:net";
import { env } from "@/lib/config/env";
import { isNeighbour } from "@/lib/config/neighbour";
import { Refusal } from "@/lib/config/refusal";
import { guardedFetch } from "@/lib/net/fetch";
import { idOf, nodes, parseJson, text } from "../json";
import { checkPeer } from "../request";

type Fingered = { subject?: string; actorUris: string[]; subscribeTemplate?: string };

/** Asks a host about `username@host`. A Lemmy name can be both a person and a community. */
export async function webFinger(username: string, host: string): Promise<Fingered> {
  const url = URL.parse(`https://${host}/.well-known/webfinger`);
  if (!url) throw new Refusal(`${host} is not a server's name.`);
  const isPrivate = isIP(url.hostname) || /(^|\.)localhost$/.test(url.hostname);
  if ((isPrivate && env().ALLOW_PRIVATE_ADDRESSES) || isNeighbour(new URL(`http://${url.host}`)))
    url.protocol = "http:";
  url.searchParams.set("resource", `acct:${username}@${host}`);
  await checkPeer(url);
  const response = await guardedFetch(url, { headers: { accept: "application/jrd+json, application/json" } });
  if (response.status >= 500) throw new Error(`${host} answered ${response.status}.`);
  if (!response.ok) throw new Refusal(`${host} has no account named ${username}.`, 404);
  const jrd = parseJson(await response.arrayBuffer());
  const links = nodes(jrd.links);
  return {
    subject: text(jrd.subject),
    actorUris: links.flatMap(
      (link) =>
        (link.rel === "self" && /(activity|ld)\+json/.test(text(link.type) ?? "") && idOf(link.href)) || [],
    ),
    subscribeTemplate: text(
      links.find((link) => link.rel === "http://ostatus.org/schema/1.0/subscribe")?.template,
    ),
  };
}
