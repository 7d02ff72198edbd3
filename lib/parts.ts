import * as listed from "@/parts/server";

export const parts = Object.values<listed.ServerPart>(listed);

export async function callParts(hook: "load" | "start" | "cleanUp"): Promise<void> {
  for (const part of parts) await part[hook]?.();
}
