import type { ScriptsPart } from "@/parts/scripts";

export const neighbour: ScriptsPart = {
  async develop() {
    const server = await (await import(".")).startNeighbour();
    return server && `Follow it from a pretend server next door:\n\n  ${server.origin}\n`;
  },
};
