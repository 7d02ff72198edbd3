CREATE TABLE "changes" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"topic" text NOT NULL,
	"count" bigint DEFAULT 1 NOT NULL
);
--> statement-breakpoint
-- Triggers count what visitors can see change, in the transaction that changes it. So lib/cache is never stale,
-- whichever process or code made the change.

CREATE FUNCTION count_change(changed text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  -- Once for a transaction, however many rows it changes.
  IF current_setting('counted.' || changed, true) = 'yes' THEN RETURN; END IF;
  PERFORM set_config('counted.' || changed, 'yes', true);
  -- It takes a row that nobody holds, or adds one, so no writer waits for another.
  UPDATE changes SET count = count + 1
    WHERE id = (SELECT id FROM changes WHERE topic = changed LIMIT 1 FOR UPDATE SKIP LOCKED);
  IF NOT FOUND THEN INSERT INTO changes (topic) VALUES (changed); END IF;
END $$;
--> statement-breakpoint
CREATE FUNCTION note_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM count_change(TG_ARGV[0]);
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE FUNCTION note_new_post() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF NEW.uri IS NULL THEN
    PERFORM count_change('site');
  ELSIF NEW.visibility IN ('public', 'unlisted') THEN
    PERFORM count_change('remote');
    IF NEW.reply_to_id IS NOT NULL THEN PERFORM count_change('replies'); END IF;
    IF NEW.tags <> '{}' THEN PERFORM count_change('tags'); END IF;
  END IF;
  RETURN NULL;
END $$;
--> statement-breakpoint
-- Every column counts, also one added later, but for counts and the time of a fetch.
CREATE FUNCTION without_counts(item jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE AS $$
  SELECT (item - '{fetched_at,posts_count,followers_count,following_count,replies_count,likes_count,boosts_count}'::text[])
    #- '{poll,options}' #- '{poll,voters}'
$$;
--> statement-breakpoint
CREATE FUNCTION note_edit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF without_counts(to_jsonb(OLD)) <> without_counts(to_jsonb(NEW)) THEN PERFORM count_change('site'); END IF;
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER note_new AFTER INSERT ON posts FOR EACH ROW EXECUTE FUNCTION note_new_post();
--> statement-breakpoint
-- An update by another trigger only keeps a count, so it is not worth comparing.
CREATE TRIGGER note_edit AFTER UPDATE ON posts FOR EACH ROW WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION note_edit();
--> statement-breakpoint
CREATE TRIGGER note_delete AFTER DELETE ON posts FOR EACH ROW EXECUTE FUNCTION note_change('site');
--> statement-breakpoint
CREATE TRIGGER note_new AFTER INSERT ON actors FOR EACH ROW WHEN (NEW.host IS NULL) EXECUTE FUNCTION note_change('site');
--> statement-breakpoint
CREATE TRIGGER note_edit AFTER UPDATE ON actors FOR EACH ROW WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION note_edit();
--> statement-breakpoint
CREATE TRIGGER note_delete AFTER DELETE ON actors FOR EACH ROW EXECUTE FUNCTION note_change('site');
--> statement-breakpoint
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE ON follows FOR EACH ROW EXECUTE FUNCTION note_change('follows');
--> statement-breakpoint
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE ON domain_blocks FOR EACH ROW EXECUTE FUNCTION note_change('site');
--> statement-breakpoint
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE ON site_settings FOR EACH ROW EXECUTE FUNCTION note_change('site');
