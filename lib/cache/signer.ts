import { sql } from "drizzle-orm";
import { db } from "@/lib/db";
import { batched } from "@/lib/db/batch";

type Pair = { uri: string; name: string };

const tiedAmong = batched((pairs: Pair[]) =>
  db.execute<Pair>(sql`
    select pair.* from (select distinct * from json_to_recordset(${JSON.stringify(pairs)}) as (uri text, name text)) pair,
      lateral (select * from actors where uri = pair.uri limit 1) signer,
      lateral (select id from actors where host is null and lower(username) = pair.name limit 1) author
    where signer.suspended_at is not null or signer.deleted_at is not null
      or (select true from blocks where kind = 'block' and signer.id in (actor_id, target_id) limit 1)
      or (select accepted from follows where follower_id = signer.id and followee_id = author.id)
      or author.id = any(array(select author_id from posts
        where uri is null and visibility in ('followers', 'direct') and mention_ids @> array[signer.id]))`),
);

/**
 * Whether the account at `uri` could get more or less of a local account's posts than a visitor: by a
 * suspension, a block, a follow or a private mention. A tie that is missed here leaks nothing.
 */
export async function hasTies(uri: string, username: string): Promise<boolean> {
  const name = username.toLowerCase();
  return (await tiedAmong({ uri, name })).rows.some((pair) => pair.uri === uri && pair.name === name);
}
