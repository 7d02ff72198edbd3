// `npm run doctor [handle or URL]`: checks a site as Mastodon would see it.
import { origin, overrideEnv } from "@/lib/config/env";
import { checker } from "@/lib/doctor/report";
import { checkSite, isLocal, namesAccount, parseTarget } from "@/lib/doctor/site";
import { run } from "./support/run";

const print = (level: string, name: string, text: string): void =>
  console.log(`${level.padEnd(5)} ${name.padEnd(16)} ${text}`.trimEnd());

const check = checker(({ level, name, text, fix }) => {
  print(level, name, text);
  if (fix) print("", "", `Fix: ${fix}`);
  if (level === "FAIL") process.exitCode = 1;
});

/** Imported late, since checking another site needs no database. */
async function checkThisCopy(): Promise<string> {
  const { withConnection } = await import("./support/database");
  const { checkLocal } = await import("@/lib/doctor/local");
  return (await withConnection(() => checkLocal(check))) ?? origin();
}

await run(async () => {
  const target = parseTarget(process.argv[2]?.trim() || (await checkThisCopy()));
  // Whoever names a local address means it. A public site cannot lead the checks to one.
  if (isLocal(target.url)) overrideEnv({ ALLOW_PRIVATE_ADDRESSES: "true" });
  await checkSite(check, target);
  if (!namesAccount(target)) print("", "", "Give a handle to check an account too.");
});
