import { installBots } from "@/lib/bots/install";
import { env } from "@/lib/config/env";
import { dice } from "./dice";
import { greeter } from "./greeter";

/** The site's bots. Add yours to the list. */
export const bots = installBots(() => [...(env().EXAMPLE_BOTS ? [greeter, dice] : [])]);
