import { accountHooks } from "@/lib/accounts/hooks";
import type { ServerPart } from "@/parts/server";
import type { Bot } from ".";

/**
 * Joins bots to the site, and returns what `parts/server.ts` lists. Every process calls this as it starts,
 * so the rest is loaded on first use, and never on a site without bots.
 */
export function installBots(list: () => Bot[]): Required<Pick<ServerPart, "jobs" | "start">> {
  const accounts = async () => (list().length > 0 ? import("./accounts") : undefined);
  accountHooks.provide = async (name) => (await accounts())?.provideBot(list(), name);
  accountHooks.reserves = async (name) => Boolean(await (await accounts())?.findBot(list(), name));
  return {
    jobs: {
      bot: async (event, attempt) => (await import("./events")).handleEvent(list(), event, attempt),
      "bot-schedule": async (run) => (await import("./schedule")).runSchedule(list(), run),
    },
    async start() {
      if (list().length > 0) await (await import("./schedule")).startBots(list());
    },
  };
}
