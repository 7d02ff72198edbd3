-- Counts are kept by triggers, so that they are right whichever code adds or removes a row,
-- cascading deletes included, and no page has to count rows.

CREATE FUNCTION count_follows() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  step integer := coalesce(NEW.accepted, false)::integer - coalesce(OLD.accepted, false)::integer;
  follow follows := coalesce(NEW, OLD);
BEGIN
  IF step <> 0 THEN
    -- In id order, so that two accounts that follow each other at once cannot deadlock.
    PERFORM FROM actors WHERE id IN (follow.follower_id, follow.followee_id) ORDER BY id FOR NO KEY UPDATE;
    UPDATE actors SET followers_count = followers_count + step WHERE id = follow.followee_id;
    UPDATE actors SET following_count = following_count + step WHERE id = follow.follower_id;
  END IF;
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER count_follows AFTER INSERT OR DELETE OR UPDATE OF accepted ON follows
  FOR EACH ROW EXECUTE FUNCTION count_follows();
--> statement-breakpoint
CREATE FUNCTION count_likes() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE posts SET likes_count = likes_count + CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END
    WHERE id = coalesce(NEW.post_id, OLD.post_id);
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER count_likes AFTER INSERT OR DELETE ON likes FOR EACH ROW EXECUTE FUNCTION count_likes();
--> statement-breakpoint
CREATE FUNCTION count_post(post posts, step integer) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  IF post.deleted_at IS NOT NULL OR post.visibility = 'direct' THEN RETURN; END IF;
  IF post.boost_of_id IS NOT NULL THEN
    UPDATE posts SET boosts_count = boosts_count + step WHERE id = post.boost_of_id;
    RETURN;
  END IF;
  -- Only local authors: we hold just a part of what a remote one wrote.
  IF post.uri IS NULL THEN
    UPDATE actors SET posts_count = posts_count + step WHERE id = post.author_id;
  END IF;
  IF post.reply_to_id IS NOT NULL AND post.hidden_at IS NULL AND post.visibility <> 'followers' THEN
    UPDATE posts SET replies_count = replies_count + step WHERE id = post.reply_to_id;
  END IF;
END $$;
--> statement-breakpoint
CREATE FUNCTION count_posts() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP <> 'INSERT' THEN PERFORM count_post(OLD, -1); END IF;
  IF TG_OP <> 'DELETE' THEN PERFORM count_post(NEW, 1); END IF;
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER count_posts AFTER INSERT OR DELETE OR UPDATE OF deleted_at, hidden_at, visibility, reply_to_id ON posts
  FOR EACH ROW EXECUTE FUNCTION count_posts();
