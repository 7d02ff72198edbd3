import { origin } from "@/lib/config/env";
import type { ScriptsPart } from "@/parts/scripts";

export const demo: ScriptsPart = {
  commands: {
    demo: {
      about: "fill the site with sample posts",
      async run() {
        const { fillDemo } = await import("./fill");
        return `See the sample posts at ${origin()}/@${(await fillDemo()).username}`;
      },
    },
  },
};
