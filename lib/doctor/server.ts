import { hasPart } from "@/lib/config/parts";
import { get, jsonOf, type Links, linksOf } from "./fetch";
import { type Check, need } from "./report";

const JSON_TYPE = "application/json";
const MAX_SKEW_SECONDS = 60;

async function checkNodeInfo(origin: string): Promise<string> {
  const fix = `Pass or redirect ${origin}/.well-known/nodeinfo to the site.`;
  const index = await jsonOf<Links>(await get(`${origin}/.well-known/nodeinfo`, JSON_TYPE), fix);
  const href = linksOf(index).find(({ rel }) => rel?.includes("nodeinfo"))?.href;
  need(href, "The NodeInfo index links to no document.", fix);
  const { software } = await jsonOf<{ software: { name?: string; version?: string } }>(
    await get(href, JSON_TYPE),
    fix,
  );
  need(software?.name, "The NodeInfo document names no software.", fix);
  return `${software.name} ${software.version}`;
}

async function checkInstance(origin: string, handleHost?: string): Promise<string | undefined> {
  const response = await get(`${origin}/api/v2/instance`, JSON_TYPE);
  const pass = "Pass /api/ to the site, unless you removed the client API.";
  need(response.status !== 404, `${response.url} answers 404.`, pass, "warn");
  const { domain } = await jsonOf<{ domain: string }>(response, pass);
  need(
    !handleHost || domain === handleHost,
    `Apps are told that handles end in ${domain}, but they end in ${handleHost}.`,
    "Give every process the same HANDLE_HOST.",
  );
  return domain;
}

async function checkClock(origin: string): Promise<void> {
  const { headers } = await get(`${origin}/api/health`, JSON_TYPE);
  const skew = Math.abs(Date.now() - Date.parse(headers.get("date") ?? "")) / 1000;
  need(!Number.isNaN(skew), "The site sends no Date header.", "Do not let a proxy remove it.", "warn");
  need(
    skew <= MAX_SKEW_SECONDS,
    `The site's clock and this machine's differ by ${Math.round(skew)} s, and signatures are dated.`,
    "Turn on time synchronisation on both: timedatectl set-ntp true",
  );
}

/** Checks what does not depend on an account. */
export async function checkServer(check: Check, origin: string, handleHost?: string): Promise<void> {
  const { protocol, host } = new URL(origin);
  await check("https", () =>
    need(
      protocol === "https:",
      `Other servers cannot use ${origin}.`,
      "Set WEB_ORIGIN to a public https address; a tunnel will do.",
      "warn",
    ),
  );
  await check("NodeInfo", () => checkNodeInfo(origin));
  if (handleHost && handleHost !== host) {
    await check("NodeInfo, handle", () =>
      // A host with only a static host-meta file cannot do this, and federates all the same.
      checkNodeInfo(`${protocol}//${handleHost}`).catch((error) =>
        Promise.reject(Object.assign(error, { level: "warn" })),
      ),
    );
  }
  if (hasPart("api")) await check("instance domain", () => checkInstance(origin, handleHost));
  await check("clock", () => checkClock(origin));
}
