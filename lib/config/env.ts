import { z } from "zod";
import * as ofParts from "@/parts/settings";
import { flag, text } from "./kinds";
import { Refusal } from "./refusal";
import { singleton } from "./singleton";

const LOG_LEVELS = /^(\s*([\w.-]+=)?(trace|debug|info|warn|warning|error|fatal|off)\s*(,|$))+$/;

const count = z.coerce.number("must be a whole number above 0").int().positive();
const oneOf = <const T extends string>(...values: T[]) =>
  z.preprocess((value) => String(value).toLowerCase(), z.enum(values, `must be one of ${values.join(", ")}`));
const httpUrl = z.url({
  protocol: /^https?$/,
  abort: true,
  error: "must be a URL, like https://example.com",
});
const postgresUrl = z
  .string()
  .regex(/^postgres(ql)?:\/\//, "must look like postgres://user:password@host:5432/database");

const webOrigin = httpUrl
  .transform((value) => new URL(value))
  .refine((url) => url.href === `${url.origin}/`, "must have no path, query or password")
  .transform((url) => url.origin);

const host = z
  .string()
  .refine(
    (value) => !/[/@?#\\\s]/.test(value) && URL.canParse(`https://${value}`),
    "must be a bare domain, like example.com",
  )
  .transform((value) => new URL(`https://${value}`).host);

/** Every setting. `.env.example` explains each. */
export const settings = z.object({
  PORT: z.coerce.number("must be a port, from 1 to 65535").int().min(1).max(65535).default(3000),
  LISTEN_HOST: text,
  DATA_DIR: z.string().default(".data"),
  DATABASE_URL: postgresUrl.optional(),
  DATABASE_POOL_SIZE: count.default(10),
  WEB_ORIGIN: webOrigin.optional(),
  HANDLE_HOST: host.optional().meta({ needs: ["WEB_ORIGIN"] }),
  ABANDON_ORIGIN: webOrigin.optional(),
  TRUST_PROXY: flag,
  SETUP_TOKEN: text,
  RECOVERY_TOKEN: text,

  QUEUE_MODE: oneOf("resident", "request", "off").default("resident"),
  QUEUE_DRAIN_SECONDS: count.default(240),
  CRON_SECRET: text,

  ALLOW_PRIVATE_ADDRESSES: flag,
  REQUIRE_SIGNED_FETCHES: flag,
  INBOX_BACKLOG: count.default(10_000),
  INBOX_LIMITS_DRY_RUN: flag,
  REMOTE_POST_DAYS: count.default(30),

  BLOB_READ_WRITE_TOKEN: text,
  BLOB_STORE_ID: text,
  S3_BUCKET_URL: httpUrl.optional().meta({ needs: ["S3_ACCESS_KEY_ID", "S3_SECRET_ACCESS_KEY"] }),
  S3_ACCESS_KEY_ID: text.meta({ needs: ["S3_BUCKET_URL"] }),
  S3_SECRET_ACCESS_KEY: text,
  S3_REGION: text,
  S3_PUBLIC_URL: httpUrl.optional().meta({ needs: ["S3_BUCKET_URL"] }),

  LOG_LEVEL: z
    .string()
    .toLowerCase()
    .regex(LOG_LEVELS, "must be a level, then any per category, like info,fedify=warning")
    .default("info"),
  LOG_FORMAT: oneOf("json", "pretty", "text").optional(),
  LOG_CONSOLE: flag.default(true),
  LOG_FILE: text,
  OTEL_EXPORTER_OTLP_ENDPOINT: httpUrl.optional(),
  SENTRY_DSN: httpUrl.optional(),
  SENTRY_TRACES_SAMPLE_RATE: z.coerce
    .number("must be a number from 0 to 1")
    .min(0)
    .max(1)
    .default(() => (process.env.NODE_ENV === "development" ? 1 : 0.1)),

  ...ofParts,

  PREVIEW_HAS_OWN_DATABASE: flag,
  // Vercel sets these.
  VERCEL: text,
  VERCEL_ENV: text,
  VERCEL_DEPLOYMENT_ID: text,
  VERCEL_PROJECT_PRODUCTION_URL: text,
});

export type Env = z.infer<typeof settings>;

/** Defaults on Vercel. The last two are what scripts/vercel-build.ts found recorded in the database. */
const onVercel = {
  QUEUE_MODE: "request",
  TRUST_PROXY: "true",
  WEB_ORIGIN: process.env.BUILT_WEB_ORIGIN,
  HANDLE_HOST: process.env.BUILT_HANDLE_HOST,
};

/** Parses settings, or refuses them in one line that names the bad one and never shows its value. */
export function parseEnv(source: Record<string, string | undefined>): Env {
  const given = [...Object.entries(source.VERCEL ? onVercel : {}), ...Object.entries(source)].flatMap(
    ([name, value]) => (value?.trim() ? [[name, value.trim()]] : []),
  );
  const { data, error } = settings.safeParse(Object.fromEntries(given));
  if (error) throw new Refusal(`${error.issues[0]?.path.join(".")} ${error.issues[0]?.message}.`, 500);
  for (const name of settings.keyof().options) {
    const needs = (settings.shape[name].meta()?.needs ?? []) as (keyof Env)[];
    const missing = data[name] && needs.find((other) => !data[other]);
    if (missing) throw new Refusal(`${name} is set, so ${missing} must be set too.`, 500);
  }
  if (data.VERCEL && data.LOG_FILE)
    throw new Refusal("LOG_FILE cannot be used on Vercel, which has no disk.", 500);
  return data;
}

const cache = singleton("env", (): { parsed?: Env } => ({}));

/** The settings, read on first use so that a build never bakes them in. */
export function env(): Env {
  cache.parsed ??= parseEnv(process.env);
  return cache.parsed;
}

/** Changes settings for this process and its children. For scripts and tests; "" unsets one. */
export function overrideEnv(values: Partial<Record<keyof Env, string>>): void {
  Object.assign(process.env, values);
  cache.parsed = undefined;
}

/** False on a preview deployment, which must never speak for the production site. */
export const federates = (): boolean => env().VERCEL_ENV !== "preview";

/** False on a preview that may share production's database: it must not migrate it, or touch its queue. */
export const ownsDatabase = (): boolean => federates() || env().PREVIEW_HAS_OWN_DATABASE;

/** The public origin, from which every id is built. */
export function origin(): string {
  const { WEB_ORIGIN, VERCEL_PROJECT_PRODUCTION_URL: vercel, PORT } = env();
  return WEB_ORIGIN ?? (vercel ? `https://${vercel}` : `http://localhost:${PORT}`);
}

/** The domain in handles. */
export const handleHost = (): string => env().HANDLE_HOST ?? new URL(origin()).host;

/**
 * The caller's IP address, for rate limits: what the nearest trusted hop saw. Unless TRUST_PROXY is set,
 * `npm start` drops incoming forwarded headers, and Next.js writes the socket's address there.
 */
export const clientAddress = (headers: Pick<Headers, "get">): string =>
  headers.get("x-forwarded-for")?.split(",").at(-1)?.trim() || "unknown";
