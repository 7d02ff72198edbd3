import { z } from "zod";

/** Postgres stores neither NUL nor half of a surrogate pair. */
export const storable = (text: string): string => text.replaceAll("\0", "").toWellFormed();

/** Text that a user typed, of at most `max` characters. Forms send CRLF for a line break. */
export const typedText = (max: number): z.ZodString =>
  z
    .string()
    .overwrite((text) => storable(text).replace(/\r\n?/g, "\n").trim())
    .refine((text) => text.length <= max || [...text].length <= max, `may have at most ${max} characters`);
