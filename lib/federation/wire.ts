import { ACTIVITY_STREAMS, isType, type Json, list, PUBLIC } from "./json";

const [FEP_044F, FEP_7AA9] = ["https://w3id.org/fep/044f#", "https://w3id.org/fep/7aa9#"];
const link = (id: string): Json => ({ "@id": id, "@type": "@id" });

/**
 * Every extension that we send; add yours here. Each is defined exactly as Mastodon defines it, because Mastodon
 * forwards an activity only if it looks the same in its own context. No server has to fetch anything to read it.
 */
const CONTEXT = [
  ACTIVITY_STREAMS,
  "https://w3id.org/security/v1",
  {
    toot: "http://joinmastodon.org/ns#",
    gts: "https://gotosocial.org/ns#",
    schema: "http://schema.org#",
    sensitive: "as:sensitive",
    Hashtag: "as:Hashtag",
    Emoji: "toot:Emoji",
    blurhash: "toot:blurhash",
    votersCount: "toot:votersCount",
    quote: link(`${FEP_044F}quote`),
    quoteUri: "http://fedibird.com/ns#quoteUri",
    _misskey_quote: "https://misskey-hub.net/ns#_misskey_quote",
    quoteAuthorization: link(`${FEP_044F}quoteAuthorization`),
    QuoteRequest: `${FEP_044F}QuoteRequest`,
    QuoteAuthorization: `${FEP_044F}QuoteAuthorization`,
    FeatureAuthorization: `${FEP_7AA9}FeatureAuthorization`,
    interactionPolicy: link("gts:interactionPolicy"),
    canQuote: link("gts:canQuote"),
    canFeature: link(`${FEP_7AA9}canFeature`),
    automaticApproval: link("gts:automaticApproval"),
    interactingObject: link("gts:interactingObject"),
    interactionTarget: link("gts:interactionTarget"),
    manuallyApprovesFollowers: "as:manuallyApprovesFollowers",
    alsoKnownAs: link("as:alsoKnownAs"),
    movedTo: link("as:movedTo"),
    featured: link("toot:featured"),
    discoverable: "toot:discoverable",
    indexable: "toot:indexable",
    PropertyValue: "schema:PropertyValue",
    value: "schema:value",
    assertionMethod: { ...link("sec:assertionMethod"), "@container": "@set" },
    Multikey: "sec:Multikey",
    controller: link("sec:controller"),
    publicKeyMultibase: { "@id": "sec:publicKeyMultibase", "@type": "sec:multibase" },
  },
];

const LISTS = new Set(
  "to cc tag attachment oneOf anyOf items orderedItems alsoKnownAs assertionMethod automaticApproval".split(
    " ",
  ),
);
/** Mastodon's context has no `quoteUrl`, and cannot hold a `proof`. Misskey reads `_misskey_quote`. */
const DROPPED = new Set(["@context", "signature", "proof", "quoteUrl"]);

/** Fedify leaves a prefix on a term that the outer object's context lacks. */
const short = (term: string): string => term.replace(FEP_7AA9, "").replace(/^toot:/, "");

function spell(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(spell);
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).flatMap(([key, item]) => {
    if (DROPPED.has(key)) return [];
    // The keys of `contentMap` are languages, and Tongan is "to".
    if (key.endsWith("Map")) return [[key, item]];
    if (key === "type" && typeof item === "string") return [[key, short(item)]];
    const isList = LISTS.has(key) || (key === "object" && isType(value as Json, "Flag"));
    return [
      [
        short(key),
        isList ? list(item).map((one) => (one === "as:Public" ? PUBLIC : spell(one))) : spell(item),
      ],
    ];
  });
  return Object.fromEntries(entries);
}

/**
 * Fedify's JSON-LD in the one spelling that we deliver and serve. JSON-LD may shorten a list to its one item, and
 * Public to `as:Public`, but many servers read plain JSON and take neither.
 */
export const toWire = (jsonLd: unknown): Json => ({ "@context": CONTEXT, ...(spell(jsonLd) as Json) });
