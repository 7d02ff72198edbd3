import { randomBytes } from "node:crypto";
import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { betterAuth } from "better-auth/minimal";
import { nextCookies } from "better-auth/next-js";
import { twoFactor } from "better-auth/plugins/two-factor";
import { origin } from "@/lib/config/env";
import { limits } from "@/lib/config/site";
import { db } from "@/lib/db";
import { logins, passkeys, sessions, twoFactors, users, verifications } from "@/lib/db/schema/auth";
import { getLogger } from "@/lib/logging";
import { cookiePrefix, SESSION_SECONDS } from "./cookie";
import { siteSecret } from "./secrets";

/** In hexadecimal, since they are copied from paper: better-auth's own mix l, I, O and 0. */
const newRecoveryCodes = (): string[] => Array.from({ length: 10 }, () => randomBytes(6).toString("hex"));

async function createAuth(secret: string) {
  // Its cryptography is large, and a visitor's page never needs it.
  const { passkey } = await import("@better-auth/passkey");
  return betterAuth({
    secret,
    baseURL: origin(),
    database: drizzleAdapter(db, {
      provider: "pg",
      schema: {
        user: users,
        session: sessions,
        account: logins,
        verification: verifications,
        passkey: passkeys,
        twoFactor: twoFactors,
      },
    }),
    emailAndPassword: {
      enabled: true,
      disableSignUp: true,
      minPasswordLength: limits.passwordLength.min,
      maxPasswordLength: limits.passwordLength.max,
    },
    // Where better-auth would want a recent sign-in, we ask for the password. Use is recorded hourly.
    session: { expiresIn: SESSION_SECONDS, freshAge: 0, updateAge: 3_600 },
    advanced: { cookiePrefix: cookiePrefix(), ipAddress: { ipv6Subnet: 128 } },
    logger: { log: (level, message) => getLogger("auth")[level]("{message}", { message }) },
    telemetry: { enabled: false },
    plugins: [
      // A passkey stands in for both password and code, so the device must check who holds it.
      passkey({ authenticatorSelection: { residentKey: "required", userVerification: "required" } }),
      twoFactor({ backupCodeOptions: { customBackupCodesGenerate: newRecoveryCodes } }),
      nextCookies(),
    ],
  });
}

export type Auth = Awaited<ReturnType<typeof createAuth>>;

let auth: Auth | undefined;

/** better-auth, made on first use because its secret is in the database. None of its routes is mounted. */
export async function getAuth(): Promise<Auth> {
  auth ??= await createAuth(await siteSecret("auth"));
  return auth;
}
