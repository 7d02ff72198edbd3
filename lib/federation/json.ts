import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { storable } from "@/lib/db/text";

// Documents from other servers are read as plain JSON, as Mastodon reads them. No context is ever fetched,
// and a field of the wrong shape counts as missing instead of spoiling the document.

export type Json = Record<string, unknown>;

export const ACTIVITY_JSON = "application/activity+json";
export const ACTIVITY_STREAMS = "https://www.w3.org/ns/activitystreams";
export const PUBLIC = `${ACTIVITY_STREAMS}#Public`;

const MAX_URL_LENGTH = 2000;

const isJson = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function clean(value: unknown, depth: number): unknown {
  if (typeof value === "string") return storable(value);
  if (typeof value !== "object" || value === null) return value;
  if (depth > limits.activityDepth)
    throw new Refusal(`The JSON nests deeper than ${limits.activityDepth} levels.`, 400);
  if (Array.isArray(value)) return value.map((item) => clean(item, depth + 1));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [storable(key), clean(item, depth + 1)]),
  );
}

/** Parses a JSON object that Postgres can store. */
export function parseJson(bytes: AllowSharedBufferSource): Json {
  let value: unknown;
  try {
    value = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new Refusal("The body is not JSON.", 400);
  }
  if (!isJson(value)) throw new Refusal("The body is not a JSON object.", 400);
  return clean(value, 1) as Json;
}

/** Any property may hold one value or a list. */
export const list = (value: unknown): unknown[] =>
  Array.isArray(value) ? value : value == null ? [] : [value];

export const nodes = (value: unknown): Json[] => list(value).filter(isJson);

export const text = (value: unknown): string | undefined =>
  list(value).find((item): item is string => typeof item === "string" && item.trim() !== "");

/** A property such as `content`, or else the first language of its `contentMap`. */
export const natural = (node: Json, key: string): string | undefined =>
  text(node[key]) ?? text(Object.values(nodes(node[`${key}Map`])[0] ?? {}));

export const count = (value: unknown): number | undefined =>
  Number.isSafeInteger(Number(value ?? Number.NaN)) && Number(value) >= 0 ? Number(value) : undefined;

/** The size that an embedded collection states, kept within a counter's range. */
export function totalOf(collection: unknown): number | undefined {
  const total = count(nodes(collection)[0]?.totalItems);
  return total && Math.min(total, 1e9);
}

/** The types of a node, without the prefix that some servers leave on. */
export const typesOf = (node: Json): string[] =>
  list(node.type ?? node["@type"]).flatMap((type) => text(type)?.replace(/^.*[:#]/, "") ?? []);

export const isType = (node: Json, ...types: string[]): boolean =>
  typesOf(node).some((type) => types.includes(type));

function webUrl(value: unknown): string | undefined {
  const url = typeof value === "string" ? URL.parse(value) : null;
  return url && /^https?:$/.test(url.protocol) && url.href.length <= MAX_URL_LENGTH ? url.href : undefined;
}

/** The web addresses that a property refers to, whether as strings or as embedded objects. */
export const ids = (value: unknown): string[] =>
  list(value).flatMap((item) => webUrl(isJson(item) ? (item.id ?? item["@id"] ?? item.href) : item) ?? []);

export const idOf = (value: unknown): string | undefined => ids(value)[0];

/** Where an image or a file is: a string, a Link, or an object with a `url`. */
export function urlOf(value: unknown): string | undefined {
  const [first] = list(value);
  return isJson(first) ? (webUrl(first.href) ?? urlOf(first.url)) : webUrl(first);
}

/** A time without a zone is taken as UTC. */
export function dateOf(value: unknown): Date | undefined {
  const date = new Date(text(value)?.replace(/^\d{4}-\d\d-\d\d[T ][\d:.]+$/, "$&Z") ?? Number.NaN);
  return date.getUTCFullYear() >= 1970 && date.getUTCFullYear() <= 9999 ? date : undefined;
}

export const sameOrigin = (a: string, b: string): boolean => new URL(a).origin === new URL(b).origin;
