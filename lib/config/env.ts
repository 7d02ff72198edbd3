import { z } from "zod";

const flag = z.stringbool().default(false);

const schema = z.object({
  PORT: z.coerce.number().int().min(1).max(65535).default(3000),
  DATA_DIR: z.string().default(".data"),
  DATABASE_URL: z.string().optional(),
  WEB_ORIGIN: z.url().optional(),
  HANDLE_HOST: z.string().optional(),
  SETUP_TOKEN: z.string().optional(),
  QUEUE_MODE: z.enum(["resident", "request", "off"]).default("resident"),
  ALLOW_PRIVATE_ADDRESSES: flag,
  REQUIRE_SIGNED_FETCHES: flag,
  INBOX_BACKLOG: z.coerce.number().int().positive().default(10_000),
  INBOX_LIMITS_DRY_RUN: flag,
  REMOTE_POST_DAYS: z.coerce.number().int().positive().default(30),
  EXAMPLE_BOTS: flag,
  VERCEL_ENV: z.string().optional(),
});

export type Env = z.infer<typeof schema>;

let parsed: Env | undefined;

/** The settings, read on first use so that a build never bakes them in. */
export function env(): Env {
  parsed ??= schema.parse(process.env);
  return parsed;
}

/** The public origin, from which every id is built. */
export const origin = (): string => env().WEB_ORIGIN ?? `http://localhost:${env().PORT}`;

/** The domain in handles. */
export const handleHost = (): string => env().HANDLE_HOST ?? new URL(origin()).host;

/** False on a preview deployment, which must never speak for the production site. */
export const federates = (): boolean => env().VERCEL_ENV !== "preview";
