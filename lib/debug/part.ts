import type { ServerPart } from "@/parts/server";

export const dashboard: ServerPart = { load: async () => (await import("./record")).startRecording() };
