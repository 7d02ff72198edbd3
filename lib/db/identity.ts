import { env, handleHost, origin, overrideEnv, ownsDatabase } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { deleteValue, getValue, setValue } from "./kv";
import { isMissingTable } from "./status";

const KEY = ["site", "identity"];

/**
 * Holds the site to the origin and handle host that it first federated under. They replace the
 * defaults, and a setting that differs is refused.
 */
export async function keepIdentity(): Promise<void> {
  const recorded = await getValue<{ origin: string; handleHost: string }>(KEY).catch((error: Error) =>
    isMissingTable(error.cause) ? undefined : Promise.reject(error),
  );
  if (!recorded) return;
  const { WEB_ORIGIN = recorded.origin, HANDLE_HOST = recorded.handleHost, ABANDON_ORIGIN } = env();
  if (ABANDON_ORIGIN === recorded.origin) {
    if (!ownsDatabase()) return;
    // Replaced rather than removed, or a deployment that still runs could record the old one again.
    return env().WEB_ORIGIN
      ? setValue(KEY, { origin: origin(), handleHost: handleHost() })
      : deleteValue(KEY);
  }
  const refuse = (name: string, now: string, before: string): never => {
    throw new Refusal(
      `${name} is ${now}, but this site has federated as ${before}. Changing it cuts every account off ` +
        `from its followers. Set it back, or accept that with ABANDON_ORIGIN=${recorded.origin}.`,
      500,
    );
  };
  if (WEB_ORIGIN !== recorded.origin) refuse("WEB_ORIGIN", WEB_ORIGIN, recorded.origin);
  if (HANDLE_HOST !== recorded.handleHost) refuse("HANDLE_HOST", HANDLE_HOST, recorded.handleHost);
  overrideEnv({ WEB_ORIGIN, HANDLE_HOST });
}
