import { handleHost, origin } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { domainBlocks } from "@/lib/db/schema/social";
import { blockDomains, parseDomain } from "@/lib/moderation/domains";
import { readCsv } from "./csv";
import { checkCount, type NewRow, skipIfRefused } from "./rows";

/** A block ends follows for good, so anything doubtful is skipped: a list of accounts must not block their servers. */
function checkedDomain(name: string, severity: string): string {
  if (name.includes("@") || !name.includes("."))
    throw new Refusal("This is not a domain such as example.com.");
  if (name.includes("*", 1)) throw new Refusal("The list hides part of this domain.");
  const domain = parseDomain(name);
  if (!/^(suspend)?$/i.test(severity))
    throw new Refusal(`Its severity is "${severity}", and only "suspend" is a block.`);
  if ([origin(), `https://${handleHost()}`].some((own) => new URL(own).hostname === domain)) {
    throw new Refusal("This is the site's own domain.");
  }
  return domain;
}

/** Blocks the domains at once, and returns each line with its outcome. */
export async function importDomains(owner: Actor, bytes: Buffer): Promise<NewRow[]> {
  const lines = readCsv(bytes, ["#domain", "#severity", "#public_comment"]);
  checkCount(lines.length);
  const blocked = new Set((await db.select().from(domainBlocks)).map(({ domain }) => domain));
  const added: { domain: string; comment?: string }[] = [];
  const rows = lines.map(({ line, cells: [name = "", severity = "", comment] }): NewRow => {
    const row = { position: line, type: "line", name } as const;
    try {
      const domain = checkedDomain(name, severity);
      if (blocked.has(domain)) return { ...row, outcome: "present" };
      blocked.add(domain);
      added.push({ domain, comment });
      return { ...row, outcome: "added" };
    } catch (error) {
      return { ...row, ...skipIfRefused(error) };
    }
  });
  if (rows.every(({ outcome }) => outcome === "skipped")) {
    const why = rows[0] ? `Line ${rows[0].position}: ${rows[0].note}` : "It is empty.";
    throw new Refusal(`This file lists no domains to block. ${why}`);
  }
  await blockDomains(owner, added);
  return rows;
}
