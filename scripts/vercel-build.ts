// Vercel has no launcher, so its build does that work, once per deployment.
import { spawnSync } from "node:child_process";
import { setupLink } from "@/lib/accounts/setup";
import { env, ownsDatabase } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { NO_DATABASE } from "@/lib/db";
import { keepIdentity } from "@/lib/db/identity";
import { migrate } from "@/lib/db/migrate";
import { withConnection } from "./support/database";
import { run } from "./support/run";

/** `next.config.ts` builds these in, since the Edge cannot read the recorded origin from the database. */
function build(): void {
  const { WEB_ORIGIN = "", HANDLE_HOST = "" } = env();
  const { status } = spawnSync(process.execPath, ["node_modules/next/dist/bin/next", "build"], {
    stdio: "inherit",
    env: { ...process.env, BUILT_WEB_ORIGIN: WEB_ORIGIN, BUILT_HANDLE_HOST: HANDLE_HOST },
  });
  if (status !== 0) throw new Refusal("The build failed.");
}

await run(async () => {
  const { DATABASE_URL, SETUP_TOKEN } = env();
  if (!DATABASE_URL) {
    build();
    return console.warn(`Warning: ${NO_DATABASE}`);
  }
  await withConnection(async () => {
    await keepIdentity();
    build();
    if (!ownsDatabase()) return console.log("This preview may share production's database: not migrating.");
    // Last, so that a failed build leaves the database as the running deployment knows it.
    await migrate(DATABASE_URL);
    const link = await setupLink();
    if (link)
      console.log(`Create the first account: ${SETUP_TOKEN ? link.replace(/=.*/, "=<SETUP_TOKEN>") : link}`);
  });
});
