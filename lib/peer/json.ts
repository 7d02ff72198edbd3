// `lib/peer` plays the other server, for the tests, the neighbour and the benchmark. The site never imports it,
// and it shares no code with the site or with Fedify, so that a fault in either cannot hide in both.

export type Doc = Record<string, unknown>;

export const ACTIVITY_STREAMS = "https://www.w3.org/ns/activitystreams";
export const PUBLIC = `${ACTIVITY_STREAMS}#Public`;
/** The most that Mastodon reads of a document. */
export const MAX_BYTES = 1024 * 1024;

export function demand(condition: unknown, rule: string): asserts condition {
  if (!condition) throw new Error(rule);
}

export const listOf = (value: unknown): unknown[] => (value == null ? [] : [value].flat());
export const docOf = (value: unknown): Doc => (value && typeof value === "object" ? (value as Doc) : {});
export const docsOf = (value: unknown): Doc[] => listOf(value).map(docOf);
export const textOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
export const idOf = (value: unknown): string | undefined => textOf(docOf(value).id ?? value);
export const hostOf = (value: unknown): string | undefined => URL.parse(idOf(value) ?? "")?.host;

export const isActivityType = (type = ""): boolean =>
  /^application\/activity\+json\b/.test(type) ||
  (/^application\/ld\+json\b/.test(type) && type.includes(ACTIVITY_STREAMS));
