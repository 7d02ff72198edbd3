-- A block hides replies and reactions from what visitors get.
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE ON blocks FOR EACH ROW EXECUTE FUNCTION note_change('site');
--> statement-breakpoint
-- For lib/cache/signer.ts. It holds no remote post, so it costs the inbox nothing.
CREATE INDEX posts_private_mentions ON posts USING gin (mention_ids)
  WHERE uri IS NULL AND visibility IN ('followers', 'direct');
