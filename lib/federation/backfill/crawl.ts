import { limits } from "@/lib/config/site";
import { isDatabaseError } from "@/lib/db/errors";
import { countUse } from "@/lib/db/kv";
import { getLogger } from "@/lib/logging";
import { idOf, type Json, list, nodes, sameOrigin } from "../json";
import { fetchJson } from "../remote/fetch";

const { seconds, fetchesPerHostPerHour, pagesPerCollection } = limits.backfill;

/** Lets a fetched post bring its own parent and quote, but not theirs. */
export const SHALLOW = { depth: limits.threadDepth - 1 };

export type Crawl = ReturnType<typeof startCrawl>;

/** One job's reading of other servers, within its time and each host's share. */
export function startCrawl() {
  const deadline = Date.now() + seconds * 1000;

  /** Gives undefined past a limit or on a failure: one server that is down must not spoil the rest. */
  async function visit<T>(url: string, read: () => Promise<T>): Promise<T | undefined> {
    if (Date.now() > deadline) return undefined;
    if ((await countUse(["backfill", new URL(url).host], 3600)) > fetchesPerHostPerHour) return undefined;
    return read().catch((error: unknown) => {
      if (isDatabaseError(error)) throw error;
      getLogger("federation", "backfill").info("Skipped {url}: {reason}", { url, reason: String(error) });
      return undefined;
    });
  }

  /** A collection or one of its pages, inline or linked. It must be on the server of whatever named it. */
  async function open(value: unknown, home: string): Promise<Json | undefined> {
    const [[inline], url] = [nodes(value), idOf(value)];
    if (inline && ["items", "orderedItems", "first", "next"].some((key) => key in inline)) return inline;
    return url && sameOrigin(url, home)
      ? (await visit(url, () => fetchJson(url, undefined, false)))?.json
      : inline;
  }

  /** Up to `max` items of a collection. They are only claims. */
  async function itemsOf(collection: Json | undefined, home: string, max: number): Promise<unknown[]> {
    const items: unknown[] = [];
    const seen = new Set([idOf(collection)]);
    for (let page = collection, turns = 0; page; turns++) {
      const own = list(page.orderedItems ?? page.items);
      items.push(...own.slice(0, max - items.length));
      const next = turns === 0 && own.length === 0 ? (page.first ?? page.next) : page.next;
      const isCircle = typeof next === "string" && seen.has(idOf(next));
      if (items.length >= max || turns >= pagesPerCollection || isCircle) break;
      seen.add(idOf(next));
      page = await open(next, home);
    }
    return items;
  }

  return { visit, open, itemsOf };
}

/** Runs four at a time. */
export async function inFours<T, R>(items: T[], run: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += 4)
    results.push(...(await Promise.all(items.slice(start, start + 4).map(run))));
  return results;
}
