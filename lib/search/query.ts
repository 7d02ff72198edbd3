// The words of posts and names are indexed by the SQL functions of the migration named "search".
// A query goes through the same functions, so that both sides are always spelled alike.
import { type SQL, sql } from "drizzle-orm";
import { clientAddress } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import { type Db, db } from "@/lib/db";
import { rateLimit } from "@/lib/db/kv";
import { storable } from "@/lib/db/text";
import type { Viewer } from "@/lib/posts/visibility";

const QUERY_CANCELED = "57014";

/** Call it once for each request that searches. */
export function limitSearches(viewer: Viewer, headers: Pick<Headers, "get">): Promise<void> {
  const max = limits.searchesPerMinute[viewer ? "signedIn" : "visitor"];
  return rateLimit("searches", viewer?.id ?? clientAddress(headers), max, 60);
}

/** The sizes are those that `search_post` and `search_name` give to `search_pieces`. */
const INDEXES = {
  posts: { size: 3, inPieces: sql`word like '*%'` },
  names: { size: 8, inPieces: sql`true` },
};

/** A tsquery for every word of the text. Without a word it is null, and matches nothing. */
export function allWordsOf(text: string, index: keyof typeof INDEXES): SQL {
  if (text.length > limits.searchLength)
    throw new Refusal(`A search may have at most ${limits.searchLength} characters.`);
  const { size, inPieces } = INDEXES[index];
  return sql`(select string_agg(term, ' & ')::tsquery
    from string_to_table(search_words(${storable(text)}), ' ') as word, lateral (
      select quote_literal(left(word, 100)) as term where word <> '' and not ${inPieces}
      union all
      select quote_literal(piece) || ':*' from unnest(search_pieces(word, ${size})) as piece
      where ${inPieces} and length(piece) = least(${size}, length(ltrim(word, '*')))) as terms)`;
}

/**
 * Runs a query on a search index. Postgres would otherwise be free to take every row apart into words: by
 * scanning the table, or by keeping whole pages of matches when it is short of memory.
 */
export function onIndex<T>(query: (tx: Db) => Promise<T>): Promise<T> {
  return db
    .transaction(async (tx) => {
      await tx.execute(
        sql.raw(`set local enable_seqscan = off; set local work_mem = '64MB'; set local jit = off;
          set local max_parallel_workers_per_gather = 0; set local statement_timeout = '${limits.searchSeconds}s'`),
      );
      return query(tx);
    })
    .catch((error: { cause?: { code?: string } }) => {
      if (error.cause?.code !== QUERY_CANCELED) throw error;
      throw new Refusal(`This search took more than ${limits.searchSeconds} seconds. Try a rarer word.`);
    });
}
