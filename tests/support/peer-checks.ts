// What Mastodon and Lemmy ask of an activity beyond its HTTP signature, read from their source.
import { hash, sign, verify } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { preloadedContexts } from "@fedify/vocab-runtime";
import jsonld from "jsonld";
import { ACTIVITY_STREAMS, demand, listOf, PUBLIC } from "@/lib/peer/json";
import { shownByMastodon } from "@/lib/peer/mastodon";
import type { Key } from "@/lib/peer/signatures";
import type { Json } from "./peer-client";

const terms = (base: string, plain: string, links = "") =>
  Object.fromEntries([
    ...plain
      .split(" ")
      .filter(Boolean)
      .map((name) => [name, base + name]),
    ...links
      .split(" ")
      .filter(Boolean)
      .map((name) => [name, { "@id": base + name, "@type": "@id" }]),
  ]);

/** The terms of Mastodon 4.6's own context that a post or a profile may use. */
const MASTODON_CONTEXT = [
  ACTIVITY_STREAMS,
  "https://w3id.org/security/v1",
  "https://www.w3.org/ns/cid/v1",
  {
    ...terms(`${ACTIVITY_STREAMS}#`, "sensitive Hashtag manuallyApprovesFollowers", "movedTo alsoKnownAs"),
    ...terms("http://joinmastodon.org/ns#", "Emoji blurhash votersCount discoverable indexable", "featured"),
    ...terms("http://schema.org#", "PropertyValue value"),
    ...terms("http://fedibird.com/ns#", "quoteUri"),
    ...terms("https://misskey-hub.net/ns#", "_misskey_quote"),
    ...terms("https://w3id.org/fep/044f#", "QuoteRequest QuoteAuthorization", "quote quoteAuthorization"),
    ...terms("https://w3id.org/fep/7aa9#", "FeatureAuthorization", "canFeature"),
    ...terms(
      "https://gotosocial.org/ns#",
      "",
      "interactionPolicy canQuote automaticApproval manualApproval interactingObject interactionTarget",
    ),
  },
];

/** Mastodon has copies of these. It would have to fetch any other. */
const KNOWN = [...MASTODON_CONTEXT.slice(0, 3), "https://w3id.org/identity/v1"];

const options = {
  safe: false,
  async documentLoader(url: string) {
    demand(KNOWN.includes(url), `Mastodon would have to fetch the context ${url}`);
    return { documentUrl: url, document: preloadedContexts[url] };
  },
};

async function signedText({ signature, ...document }: Json): Promise<Buffer> {
  const { creator, created } = signature;
  const parts = [{ "@context": "https://w3id.org/identity/v1", creator, created }, document];
  const quads = await Promise.all(parts.map((part) => jsonld.canonize(part, options)));
  return Buffer.from(quads.map((text) => hash("sha256", text)).join(""));
}

/** Adds a Linked Data signature, as Mastodon does to what may be forwarded. */
export async function signInside(activity: Json, key: Key): Promise<Json> {
  const signature = { type: "RsaSignature2017", creator: key.id, created: new Date().toISOString() };
  const signatureValue = sign("sha256", await signedText({ ...activity, signature }), key.privateKey);
  return { ...activity, signature: { ...signature, signatureValue: signatureValue.toString("base64") } };
}

export const isSignedInside = async (activity: Json, pem: string) =>
  verify("sha256", await signedText(activity), pem, Buffer.from(activity.signature.signatureValue, "base64"));

/** The first place where compaction changed a document. Mastodon itself mends short lists and `as:Public`. */
function firstChange(sent: Json, compacted: Json, path: string): string | undefined {
  if (Array.isArray(sent))
    return sent
      .map((item, index) => firstChange(item, listOf(compacted)[index], `${path}[${index}]`))
      .find(Boolean);
  if (typeof sent !== "object")
    return isDeepStrictEqual(sent, compacted === "as:Public" && sent === PUBLIC ? PUBLIC : compacted)
      ? undefined
      : path;
  if (typeof compacted !== "object" || Array.isArray(compacted)) return path;
  return Object.keys(sent)
    .map((key) => firstChange(sent[key], compacted[key], `${path}.${key}`))
    .find(Boolean);
}

/** Throws unless Mastodon would keep the activity's own signature, without which it forwards nothing. */
export async function demandForwardable(activity: Json, pem: string, context: Json = MASTODON_CONTEXT) {
  const { signature, "@context": _context, ...sent } = activity;
  demand(signature?.type === "RsaSignature2017", "there is no Linked Data signature");
  const compacted = await jsonld.compact({ "@context": _context, ...sent }, context, options);
  demand(!/"@(graph|included|reverse)":/.test(JSON.stringify(compacted)), "it compacts to a graph");
  const changed = firstChange(sent, compacted, "activity");
  demand(!changed, `${changed} looks different in Mastodon's context`);
  demand(await isSignedInside({ ...compacted, signature }, pem), "the Linked Data signature is wrong");
}

/** Throws unless Lemmy, which reads plain JSON into fixed types, could read it. */
export function demandPlainSpelling(activity: Json) {
  for (const node of [activity, activity.object].filter((item) => typeof item === "object")) {
    for (const key of ["to", "cc", "tag", "attachment"])
      demand(node[key] === undefined || Array.isArray(node[key]), `${key} is not an array`);
    const audience = [...listOf(node.to), ...listOf(node.cc)];
    demand(!audience.some((id) => id === "as:Public" || id === "Public"), "Public is not spelled in full");
  }
  if (activity.type === "Create" && activity.to?.includes(PUBLIC)) demand(activity.cc, "a Create needs cc");
}

/** The warning and the HTML that each server shows of a post. */
export const shownBy = {
  mastodon: shownByMastodon,
  gotosocial: ({ name, summary, content }: Json) => ({ warning: summary || name, html: content }),
  misskey: ({ name, summary, content, url }: Json) => ({
    warning: summary,
    html: name ? `【${name}】\n${content}\n\n${url}` : content,
  }),
};
