-- Search reads two indexes on expressions, so whatever writes a post or a name also makes it findable.
-- After changing one of these functions, REINDEX both. See "Search" in docs/using.md.

-- lower() follows the database's locale, which may know only A to Z.
DO $$ BEGIN
  EXECUTE format('CREATE COLLATION public.search FROM %s',
    coalesce(to_regcollation('pg_c_utf8'), to_regcollation('"und-x-icu"'), to_regcollation('"C"')));
END $$;
--> statement-breakpoint
-- Words without case, accents or punctuation, between spaces. A run in a script without spaces starts with "*".
CREATE FUNCTION search_words(words text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
BEGIN
  words := left(regexp_replace(words COLLATE "C", '[\x01-/:-@[-`{-\x7f]+', ' ', 'g'), 120000);
  IF octet_length(words) = length(words) THEN RETURN lower(words COLLATE "C"); END IF;
  -- Drops accents, Hebrew and Arabic vowel signs, and invisible characters. In parts, since normalize()
  -- takes quadratic time over a pile of combining marks.
  words := lower(string_agg(normalize(regexp_replace(normalize(substr(words, start, 500), NFKD) COLLATE "C",
    '[\u00ad\u0300-\u036f\u0591-\u05bd\u05c1\u05c2\u0640\u064b-\u065f\u200b-\u200f\u2060\ufe00-\ufe0f]', '', 'g'
  ), NFC), '') COLLATE public.search) FROM generate_series(1, length(words), 500) AS start;
  -- Sharp s, final sigma and dotless i share their capitals with other letters.
  words := translate(replace(words, chr(223), 'ss'), chr(962) || chr(305), chr(963) || 'i');
  words := regexp_replace(left(words, 120000) COLLATE "C",
    '[\x01-/:-@[-`{-\u00bf\u00d7\u00f7\u0589\u05be\u060c\u061b\u061f\u06d4\u0964\u0965\u0f0b-\u0f14\u104a\u104b\u1361-\u1368\u17d4\u2000-\u2bff\u2e00-\u2e7f\u3000-\u3004\u3008-\u3020\u3030\u30fb\U0001f000-\U0001faff]+', ' ', 'g');
  -- Thai, Lao, Burmese, Khmer, Japanese, Chinese and Korean.
  RETURN regexp_replace(words COLLATE "C",
    '[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u9fff\uac00-\ud7af\uf900-\ufaff\U00020000-\U0003ffff]+', ' *\& ', 'g');
END $$;
--> statement-breakpoint
-- What follows each character of each word, up to a size: "abcd" and 3 give abc, bcd, cd and d.
CREATE FUNCTION search_pieces(words text, size integer) RETURNS text[] LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT array_remove(array(
    SELECT split_part(string_agg(letter, '') OVER (ROWS BETWEEN CURRENT ROW AND size - 1 FOLLOWING), ' ', 1)
    -- The limit keeps the result within the megabyte of a tsvector.
    FROM string_to_table(left(replace(words, '*', ''), 60000), NULL) AS letter), '')
$$;
--> statement-breakpoint
CREATE FUNCTION search_post(html text, title text, summary text, warning text, attachments jsonb, poll jsonb)
RETURNS tsvector LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
DECLARE
  words text;
BEGIN
  -- An inline tag may stand inside a word. Any other tag, like an entity, ends one.
  html := regexp_replace(html COLLATE "C", '</?(?:span|strong|em|b|i|u|s|del|mark)(?: [^>]*)?>', '', 'g');
  html := regexp_replace(html COLLATE "C", '<[^>]*>|&#?\w+;', ' ', 'g');
  words := public.search_words(concat_ws(' ', title, summary, warning, replace(concat(
    jsonb_path_query_array(attachments, '$[*].alt'), jsonb_path_query_array(poll, '$.options[*].title')), '\n', ' '), html));
  RETURN array_to_tsvector(array_remove(CASE WHEN strpos(words, '*') = 0 THEN string_to_array(words, ' ') ELSE
    string_to_array(regexp_replace(words COLLATE "C", '\*[^ ]+', '', 'g'), ' ') ||
    public.search_pieces(regexp_replace(words COLLATE "C", '(?:^| )[^* ][^ ]*', '', 'g'), 3)
  END::varchar(100)[]::text[], ''));
END $$;
--> statement-breakpoint
CREATE FUNCTION search_name(username text, name text) RETURNS tsvector LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
BEGIN
  RETURN array_to_tsvector(public.search_pieces(public.search_words(left(username || ' ' || name, 300)), 8));
END $$;
--> statement-breakpoint
-- New entries wait in a list that every search reads whole, so it is kept short.
CREATE INDEX posts_search ON posts USING gin (search_post(html, title, summary, warning, attachments, poll))
  WITH (gin_pending_list_limit = 256) WHERE boost_of_id IS NULL;
--> statement-breakpoint
CREATE INDEX actors_search ON actors USING gin (search_name(username, name)) WITH (gin_pending_list_limit = 256);
--> statement-breakpoint
-- The queries leave the planner no choice, so ANALYZE need not work out these expressions.
ALTER INDEX posts_search ALTER COLUMN 1 SET STATISTICS 0;
--> statement-breakpoint
ALTER INDEX actors_search ALTER COLUMN 1 SET STATISTICS 0;
--> statement-breakpoint
CREATE INDEX post_tags_search ON post_tags (tag COLLATE "C");
