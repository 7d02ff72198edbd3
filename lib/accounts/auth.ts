import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { betterAuth } from "better-auth/minimal";
import { nextCookies } from "better-auth/next-js";
import { origin } from "@/lib/config/env";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { logins, sessions, users, verifications } from "@/lib/db/schema/auth";
import { getLogger } from "@/lib/logging";
import { cookiePrefix, SESSION_SECONDS } from "./cookie";
import { siteSecret } from "./secrets";

const createAuth = (secret: string) =>
  betterAuth({
    secret,
    baseURL: origin(),
    database: drizzleAdapter(db, {
      provider: "pg",
      schema: { user: users, session: sessions, account: logins, verification: verifications },
    }),
    emailAndPassword: { enabled: true, disableSignUp: true, maxPasswordLength: limits.passwordLength.max },
    session: { expiresIn: SESSION_SECONDS },
    advanced: { cookiePrefix: cookiePrefix() },
    logger: { log: (level, message) => getLogger("auth")[level]("{message}", { message }) },
    telemetry: { enabled: false },
    plugins: [nextCookies()],
  });

let auth: ReturnType<typeof createAuth> | undefined;

/** better-auth, made on first use because its secret is in the database. */
export async function getAuth(): Promise<ReturnType<typeof createAuth>> {
  auth ??= createAuth(await siteSecret("auth"));
  return auth;
}
