import { and, asc, eq, gt, inArray, isNotNull, not, or, type SQL, sql } from "drizzle-orm";
import { requireOwner } from "@/lib/accounts/setup";
import { handleHost, origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { batched, isAnyOf } from "@/lib/db/batch";
import type { Page } from "@/lib/db/paging";
import { type Actor, actors } from "@/lib/db/schema/actors";
import { domainBlocks, follows } from "@/lib/db/schema/social";
import { storable } from "@/lib/db/text";

export type DomainBlock = typeof domainBlocks.$inferSelect;

/** Reads a domain as people paste it: in any case or script, as a URL, or with `*.` in front. */
export function parseDomain(text: string): string {
  const bare = text.trim().replace(/^(https?:\/\/|\*?\.|@?[^@/]*@)/i, "");
  const domain = URL.parse(`https://${bare}`)?.hostname.replace(/\.$/, "");
  if (!domain || !/^[\w-]+(\.[\w-]+)*$/.test(domain)) throw new Refusal(`"${text}" is not a domain.`);
  return domain;
}

/** `a.b.example` and each domain that it lies under. */
export function parentDomains(hostname: string): string[] {
  const labels = hostname.replace(/\.$/, "").split(".");
  return labels.map((_, index) => labels.slice(index).join("."));
}

const blockedAmong = batched((lists: string[][]) =>
  db
    .select({ domain: domainBlocks.domain })
    .from(domainBlocks)
    .where(isAnyOf(domainBlocks.domain, lists.flat())),
);

export async function isBlockedDomain(url: URL): Promise<boolean> {
  const domains = parentDomains(url.hostname);
  return (await blockedAmong(domains)).some(({ domain }) => domains.includes(domain));
}

const hostname = sql`rtrim(substring(${actors.uri} from '^https?://([^/:]+)'), '.')`;
const onBlockedDomain: SQL = sql`exists (select from generate_series(1, 10) as label, ${domainBlocks}
  where ${domainBlocks.domain} = array_to_string((string_to_array(${hostname}, '.'))[label:], '.'))`;

/** Blocks domains and their subdomains, in and out. Their posts are hidden; their follows end for good. */
export async function blockDomains(
  owner: Actor,
  wanted: { domain: string; comment?: string }[],
): Promise<void> {
  requireOwner(owner);
  const own = [origin(), `https://${handleHost()}`].map((url) => new URL(url).hostname);
  const rows = wanted.map(({ domain, comment = "" }) => ({
    domain: parseDomain(domain),
    comment: storable(comment),
  }));
  if (rows.some(({ domain }) => own.includes(domain)))
    throw new Refusal("A site cannot block its own domain.");
  await db.transaction(async (tx) => {
    for (let start = 0; start < rows.length; start += 1000) {
      await tx
        .insert(domainBlocks)
        .values(rows.slice(start, start + 1000))
        .onConflictDoNothing();
    }
    await tx.update(actors).set({ suspendedAt: new Date() }).where(onBlockedDomain);
    const cut = tx
      .select({ id: actors.id })
      .from(actors)
      .where(and(isNotNull(actors.suspendedAt), onBlockedDomain));
    await tx.delete(follows).where(or(inArray(follows.followerId, cut), inArray(follows.followeeId, cut)));
  });
}

export async function unblockDomain(owner: Actor, domain: string): Promise<void> {
  requireOwner(owner);
  await db.transaction(async (tx) => {
    await tx.delete(domainBlocks).where(eq(domainBlocks.domain, parseDomain(domain)));
    const freed = and(
      isNotNull(actors.uri),
      isNotNull(actors.suspendedAt),
      not(actors.suspendedAtOrigin),
      not(onBlockedDomain),
    );
    await tx.update(actors).set({ suspendedAt: null }).where(freed);
  });
}

/** In alphabetical order. `next` is the `after` of the following page. */
export async function listDomainBlocks(
  owner: Actor,
  after = "",
  size = limits.pageSize,
): Promise<Page<DomainBlock>> {
  requireOwner(owner);
  const rows = await db
    .select()
    .from(domainBlocks)
    .where(gt(domainBlocks.domain, storable(after)))
    .orderBy(asc(domainBlocks.domain))
    .limit(size + 1);
  return { items: rows.slice(0, size), next: rows.length > size ? rows[size - 1]?.domain : undefined };
}
