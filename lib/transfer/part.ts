import type { ServerPart } from "@/parts/server";

export const transfer: ServerPart = {
  jobs: { import: async (job) => (await import("./run")).runImport(job) },
};
