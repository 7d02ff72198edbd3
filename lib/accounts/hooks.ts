import { singleton } from "@/lib/config/singleton";
import type { Actor } from "@/lib/db/schema/actors";

type AccountHooks = {
  /** Supplies a local account that is not stored yet. The name is lower case. */
  provide?(username: string): Promise<Actor | undefined>;
  /** Whether a name is kept for such accounts, so that no person can take it. */
  reserves?(username: string): Promise<boolean>;
};

/** Lets an optional part, such as bots, add accounts without the core importing it. */
export const accountHooks = singleton<AccountHooks>("account-hooks", () => ({}));
