import { sql } from "drizzle-orm";
import { db } from "@/lib/db";
import { batched } from "@/lib/db/batch";
import type { Actor } from "@/lib/db/schema/actors";

type Pair = { signer: string; name: string };

const tiedAmong = batched((pairs: Pair[]) =>
  db.execute<Pair>(sql`
    select signer, name from (select distinct * from json_to_recordset(${JSON.stringify(pairs)}) as (signer uuid, name text)) pair,
      lateral (select id from actors where host is null and lower(username) = pair.name limit 1) author
    where (select true from blocks where kind = 'block' and signer in (actor_id, target_id) limit 1)
      or (select accepted from follows where follower_id = signer and followee_id = author.id)
      or author.id = any(array(select author_id from posts
        where uri is null and visibility in ('followers', 'direct') and mention_ids @> array[signer]))`),
);

/**
 * Whether `visibleTo` could give this signer more or less of a local account's posts than a visitor: by a
 * block, a follow or a private mention. A tie that is missed here costs the signer a post, and leaks none.
 */
export async function hasTies({ id }: Actor, username: string): Promise<boolean> {
  const pair = { signer: id, name: username.toLowerCase() };
  return (await tiedAmong(pair)).rows.some(
    ({ signer, name }) => signer === pair.signer && name === pair.name,
  );
}
