import type * as Vocab from "@fedify/vocab";
import type { z } from "zod";
import type { Details, Poll, Post } from "@/lib/db/schema/posts";
import type { Json } from "@/lib/federation/json";

/** One of a type's own fields in the composer. */
export type Input = {
  name: string;
  label: string;
  type?: "datetime-local" | "number" | "url";
  required?: boolean;
};

/** What every post has on the wire. */
export type Common = ConstructorParameters<typeof Vocab.Note>[0];

/** Fedify's vocabulary, handed in so that the domain need not load it. */
export type Wire = typeof Vocab & { instant(time?: Date | string | null): Temporal.Instant | null };

/** All that makes a type of post, but its view in `components/post/types`. */
export type TypeDefinition = {
  /** In ActivityStreams, and in `posts.type`. */
  name: string;
  /** It has a title, a summary and a cover, and an article's length. */
  isLong?: boolean;
  /** Its tab in the composer. The inputs fill `details`. */
  composer: { prompt: string; inputs?: Input[]; hasPoll?: boolean };
  /** Its own fields. They are kept in `posts.details`, so there is no migration. */
  details?: Record<string, z.ZodType<string | undefined, string | undefined>>;
  /** Whether a draft is of this type. */
  fits(draft: { title?: string; poll?: unknown; details: Details }): boolean;
  /** Makes the object that other servers get. */
  write(post: Post, common: Common, wire: Wire): Vocab.Object;
  /** Reads its own fields from another server's object, or gives undefined if that is of another type. */
  read(json: Json): { details?: Details; poll?: Poll } | undefined;
};
