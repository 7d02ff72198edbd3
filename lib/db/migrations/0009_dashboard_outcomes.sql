ALTER TABLE "debug_records" ADD COLUMN "exchange" text;--> statement-breakpoint
ALTER TABLE "debug_records" ADD COLUMN "about" text[];--> statement-breakpoint
ALTER TABLE "debug_records" ADD COLUMN "inbox" text;--> statement-breakpoint
ALTER TABLE "debug_records" ADD COLUMN "outcome" text;--> statement-breakpoint
ALTER TABLE "debug_records" ADD COLUMN "reason" text;