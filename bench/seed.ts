// Fills a throwaway site by SQL, where going through its inbox would take many minutes.
import type pg from "pg";
import type { Account } from "./peers";

const OWNER = "(select id from actors where is_owner)";
const RECOUNT = `update actors set
  followers_count = (select count(*) from follows where followee_id = actors.id),
  following_count = (select count(*) from follows where follower_id = actors.id),
  posts_count = (select count(*) from posts where author_id = actors.id) where is_owner`;

/** Runs statements with the counting triggers off, then counts once. */
async function inBulk(database: pg.Pool, statements: [text: string, ...values: unknown[]][]): Promise<void> {
  const client = await database.connect();
  try {
    await client.query("set session_replication_role = replica");
    for (const [text, ...values] of [...statements, [RECOUNT], ["vacuum analyze"], ["checkpoint"]]) {
      await client.query(text, values);
    }
  } finally {
    client.release(true);
  }
}

const storeAccounts = (accounts: Account[]): [string, string] => [
  `insert into actors (id, type, username, host, uri, inbox_url, fetched_at)
    select uuidv7(), 'Person', name, split_part(id, '/', 3), id, inbox, now()
    from json_to_recordset($1) as account(id text, name text, inbox text) on conflict do nothing`,
  JSON.stringify(accounts),
];

export const seedFollowers = (database: pg.Pool, accounts: Account[]): Promise<void> =>
  inBulk(database, [
    storeAccounts(accounts),
    [`delete from follows where followee_id = ${OWNER}`],
    [
      `insert into follows (id, follower_id, followee_id, uri, accepted)
        select uuidv7(), id, ${OWNER}, uri || '#follow', true from actors where uri = any($1)`,
      accounts.map(({ id }) => id),
    ],
  ]);

/** In ten of the owner's posts, whatever the total. */
export const RARE_WORD = "cairn";

/**
 * Adds older posts until there are `total`. The owner wrote a tenth of them and follows a quarter of the
 * other authors. Another tenth are replies to the owner, 20 to a thread.
 */
export const seedPosts = (database: pg.Pool, authors: Account[], total: number): Promise<void> =>
  inBulk(database, [
    storeAccounts(authors),
    [
      `insert into follows (id, follower_id, followee_id, accepted)
        select uuidv7(), ${OWNER}, id, true from actors where uri = any($1) on conflict do nothing`,
      authors.filter((_, index) => index % 4 === 0).map(({ id }) => id),
    ],
    [
      `with remote as (select array_agg(id) as ids, count(*) as size from actors where uri = any($1))
      insert into posts (id, type, author_id, uri, visibility, html, published_at)
        select uuidv7(-n * interval '1 s'), 'Note',
          case when n % 10 = 0 then ${OWNER} else ids[1 + (n / 10) % size] end,
          case when n % 10 <> 0 then 'http://127.0.0.1:1/notes/' || n end,
          'public', '<p>' || repeat('Sample text. ', 14) || 'word' || n % 50000
            || case when n % 10 = 0 and n <= 100 then ' ${RARE_WORD}' else '' end || '</p>',
          now() - n * interval '1 s'
        from remote, generate_series((select count(*) from posts) + 1, $2) as n`,
      authors.map(({ id }) => id),
      total,
    ],
    [
      `with thread as (select array(select id from posts where uri is null order by id desc limit $1) as roots),
      reply as (select id, row_number() over (order by id desc) - 1 as n from posts where uri is not null)
      update posts set reply_to_id = roots[1 + n / 20] from thread, reply
        where posts.id = reply.id and n < $1 * 20`,
      Math.ceil(total / 200),
    ],
  ]);
