import { settings } from "@/lib/config/env";

/** Every setting, empty. An empty one counts as unset and hides `.env`, so tests never touch real data. */
export const noSettings = Object.fromEntries(Object.keys(settings.shape).map((name) => [name, ""]));

/** The environment for a child process: this one's, without its settings or Vitest's marks. */
export function cleanEnv(values: Record<string, string | undefined> = {}): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VITEST|TEST$|NODE_ENV$)/.test(name));
  return { ...Object.fromEntries(inherited), ...noSettings, NEXT_TELEMETRY_DISABLED: "1", ...values };
}
