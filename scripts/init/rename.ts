import { readFileSync } from "node:fs";
import { site } from "@/lib/config/site";
import { accentIn } from "@/lib/site/colours";
import type { Choices } from "./choices";
import { edit, editJson, git, isCheckout } from "./project";

const CONFIG = "lib/config/site.ts";

/** A name as npm, NodeInfo and Vercel allow it. Empty if it has no Latin letter or digit. */
const slugOf = (name: string): string =>
  (
    name
      .normalize("NFKD")
      .replace(/[\p{M}'’]/gu, "")
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? []
  ).join("-");

const asMarkdown = (text: string): string => text.replace(/[\\`*_[\]<>#]/g, "\\$&");

export function rename({ name, description }: Choices): string | undefined {
  if (name === site.name && description === site.description) return undefined;
  const software = (name !== site.name && slugOf(name)) || site.software;
  for (const [key, value] of Object.entries({ name, description, software })) {
    const property = new RegExp(`^(  ${key}:\\s+)(["']).*\\2,$`, "m");
    if (!property.test(readFileSync(CONFIG, "utf8"))) console.warn(`Set ${key} in ${CONFIG} by hand.`);
    edit(CONFIG, (text) => text.replace(property, (_, start) => `${start}${JSON.stringify(value)},`));
  }
  editJson("package.json", (json: object) => Object.assign(json, { name: software, description }));
  edit("README.md", (text) =>
    text
      .replace(/^# .*\n\n(.+\n)+/, () => `# ${asMarkdown(name)}\n\n${asMarkdown(description)}\n`)
      .replace(/(?<=[?&]project-name=)[^&)]*/, software),
  );
  return `Named it ${name}, and ${software} to other programs.`;
}

export function recolour(chosen: string): string {
  const [light, dark] = [accentIn("light", chosen), accentIn("dark", chosen)];
  edit("app/theme.css", (text) =>
    text
      .replace(/(?<=--color-accent: ).*/, `light-dark(${light.accent}, ${dark.accent});`)
      .replace(/(?<=--color-accent-wash: ).*/, `light-dark(${light.tint}, ${dark.tint});`),
  );
  edit("lib/site/colours.ts", (text) =>
    text
      .replace(/(?<=light: .*accent: ")#\w+/, light.accent)
      .replace(/(?<=dark: .*accent: ")#\w+/, dark.accent),
  );
  return `The accent is ${light.accent} in the light theme and ${dark.accent} in the dark, so that text in it can be read.`;
}

/** A remote's web address, without the user or token that it may hold. A folder on this machine has none. */
export function webAddress(remote: string): string | undefined {
  const url = URL.parse(remote.replace(/^([^/:]{2,}):(?!\/\/)\/?/, "ssh://$1/"));
  if (!url?.hostname) return undefined;
  const host = url.protocol.startsWith("http") ? url.host : url.hostname;
  return `https://${host}${url.pathname.replace(/(\.git)?\/*$/, "")}`;
}

export function pointDeployButton(): string {
  const remotes = (isCheckout() && git("remote")?.split("\n")) || [];
  const remote = remotes.includes("origin") ? "origin" : remotes[0];
  const address = remote && webAddress(git("remote", "get-url", remote) ?? "");
  if (!address) return "The Deploy button is unchanged: add a git remote, and run this again.";
  edit("README.md", (text) =>
    text
      .replace(/(?<=[?&]repository-url=)[^&)]*/, encodeURIComponent(address))
      .replace(/^(.+\n)*.*`OWNER\/waypost`.*\n(.+\n)*\n/m, ""),
  );
  return `The Deploy button deploys ${address}.`;
}
