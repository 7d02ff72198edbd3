CREATE TABLE "features" (
	"id" uuid PRIMARY KEY NOT NULL,
	"actor_id" uuid NOT NULL,
	"collector_id" uuid NOT NULL,
	"collection_uri" text NOT NULL,
	CONSTRAINT "features_actorId_collectionUri_unique" UNIQUE("actor_id","collection_uri")
);
--> statement-breakpoint
ALTER TABLE "actors" ADD COLUMN "discoverable" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "actors" ADD COLUMN "indexable" boolean DEFAULT true NOT NULL;--> statement-breakpoint
ALTER TABLE "actors" ADD COLUMN "featurable" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "actors" ADD COLUMN "quote_policy" text DEFAULT 'public' NOT NULL;--> statement-breakpoint
ALTER TABLE "actors" ADD COLUMN "suspended_at_origin" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "withdrawn" ADD COLUMN "done_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "withdrawn" ADD COLUMN "undone_at" timestamp with time zone DEFAULT now();--> statement-breakpoint
ALTER TABLE "posts" ADD COLUMN "policy" jsonb;--> statement-breakpoint
ALTER TABLE "posts" ADD COLUMN "revised_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "posts" ADD COLUMN "quiet" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "posts" ADD COLUMN "removed_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "features" ADD CONSTRAINT "features_actor_id_actors_id_fk" FOREIGN KEY ("actor_id") REFERENCES "public"."actors"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "features" ADD CONSTRAINT "features_collector_id_actors_id_fk" FOREIGN KEY ("collector_id") REFERENCES "public"."actors"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "posts_direct" ON "posts" USING btree ("id") WHERE "posts"."visibility" = 'direct';
--> statement-breakpoint
UPDATE "withdrawn" SET "undone_at" = "created_at";
--> statement-breakpoint
-- A stranger could overwrite a remote account, so none is trusted until it has been fetched again. The time 'epoch'
-- asks `queueRechecks` for that, and an inbox on another server gets nothing meanwhile.
UPDATE "actors" SET "fetched_at" = 'epoch', "edited_at" = NULL, "discoverable" = false, "indexable" = false,
  "inbox_url" = CASE WHEN split_part("inbox_url", '/', 3) = split_part("uri", '/', 3) THEN "inbox_url" END,
  "shared_inbox_url" = CASE WHEN split_part("shared_inbox_url", '/', 3) = split_part("uri", '/', 3) THEN "shared_inbox_url" END
  WHERE "uri" IS NOT NULL AND "deleted_at" IS NULL;
--> statement-breakpoint
-- A move counts only if the new account names the old one.
UPDATE "actors" SET "moved_to_id" = NULL WHERE "uri" IS NOT NULL AND "moved_to_id" IS NOT NULL
  AND NOT EXISTS (SELECT FROM "actors" AS "successor" WHERE "successor"."id" = "actors"."moved_to_id" AND "actors"."uri" = ANY("successor"."aliases"));
--> statement-breakpoint
-- A local profile with a link is sent again, in the form that Mastodon can verify.
UPDATE "actors" SET "fetched_at" = 'epoch' WHERE "uri" IS NULL AND "fields"::text LIKE '%<a href%';
