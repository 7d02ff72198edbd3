import { env, origin } from "@/lib/config/env";
import { checkLocal } from "./local";
import { checker, type Finding } from "./report";
import { checkSite, isLocal, parseTarget } from "./site";

/** What `npm run doctor` finds, from inside the running site. Unlike that, it keeps the guard on private addresses. */
export async function examineSite(): Promise<Finding[]> {
  const findings: Finding[] = [];
  const check = checker((finding) => findings.push(finding));
  const target = parseTarget((await checkLocal(check)) ?? origin());
  if (isLocal(target.url) && !env().ALLOW_PRIVATE_ADDRESSES) {
    const text = `Other servers cannot reach ${origin()}, so it was not checked from outside.`;
    const fix = "Set WEB_ORIGIN to a public https address; a tunnel will do.";
    findings.push({ level: "warn", name: "address", text, fix });
  } else await checkSite(check, target);
  return findings;
}
