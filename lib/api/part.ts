import type { ServerPart } from "@/parts/server";

export const api: ServerPart = {
  jobs: { "end-mute": async (job) => (await import("./jobs")).endMute(job) },
  cleanUp: async () => (await import("./jobs")).pruneApi(),
};
