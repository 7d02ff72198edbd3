import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { Refusal } from "@/lib/config/refusal";
import { limits, site } from "@/lib/config/site";
import { COLOURS } from "@/lib/site/colours";
import { findParts, type Part, presentParts } from "./parts";

export type Choices = { name: string; description: string; accent?: string; without: Part[] };

const USAGE = `Usage: npm run init -- [--name NAME] [--description TEXT] [--accent COLOUR] [--without PARTS] [--yes]

PARTS is a list with commas, or all, or none. It asks for what you leave out; with --yes, that stays as it is.`;

function readFlags() {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
  const options = {
    name: text,
    description: text,
    accent: text,
    without: { ...text, multiple: true },
    yes: { ...flag, short: "y" },
    help: { ...flag, short: "h" },
  } as const;
  try {
    return parseArgs({ options }).values;
  } catch (error) {
    throw new Refusal(`${(error as Error).message.split(/\.\s/)[0]}.\n\n${USAGE}`);
  }
}

const words = (what: string, most: number) => (typed: string) => {
  const value = typed.replace(/[\s\p{Cc}]+/gu, " ").trim();
  if (!value || value.length > most) throw new Refusal(`The ${what} needs 1 to ${most} characters.`);
  return value;
};

/** Any colour that CSS can name, as `#rrggbb`. */
async function toHex(typed: string): Promise<string> {
  const { default: sharp } = await import("sharp");
  const background = typed
    .trim()
    .toLowerCase()
    .replace(/^[\da-f]+$/, "#$&");
  try {
    const pixel = sharp({ create: { width: 1, height: 1, channels: 3, background } });
    return `#${(await pixel.raw().toBuffer()).toString("hex")}`;
  } catch {
    throw new Refusal(`"${typed}" is not a colour. Give one such as #0a7d55 or teal.`);
  }
}

function isYes(typed: string): boolean {
  if (!/^(y|yes|n|no)$/i.test(typed)) throw new Refusal("Answer yes or no.");
  return /^y/i.test(typed);
}

/** What the flags say, and the answers to the rest. Nothing if the user wants no change. */
export async function readChoices(beforeAsking: () => void): Promise<Choices | undefined> {
  const flags = readFlags();
  if (flags.help) {
    const parts = presentParts().map(({ name, about }) => `  ${name.padEnd(11)}${about}`);
    return void console.log([USAGE, "", ...parts].join("\n"));
  }
  let without = flags.without && findParts(flags.without.join());
  beforeAsking();
  const input = flags.yes ? undefined : createInterface({ input: process.stdin, output: process.stdout });
  const lines = input?.[Symbol.asyncIterator]();

  async function ask<T>(question: string, usual: string, read: (typed: string) => T): Promise<Awaited<T>> {
    if (!input || !lines) return await read(usual);
    for (;;) {
      const prompt = `${question} [${usual}] `;
      input.setPrompt(prompt);
      process.stdout.write(prompt);
      const { done, value } = await lines.next();
      if (done) throw new Refusal("No answer came, so nothing was changed. Add --yes to ask nothing.");
      try {
        return await read(value.trim() || usual);
      } catch (error) {
        if (!process.stdin.isTTY) throw error;
        console.log((error as Error).message);
      }
    }
  }
  const choose = <T>(given: string | undefined, ...question: Parameters<typeof ask<T>>) =>
    given === undefined ? ask(...question) : question[2](given);

  try {
    const name = await choose(flags.name, "Name", site.name, words("name", limits.siteNameLength));
    const describe = words("description", limits.siteDescriptionLength);
    const description = await choose(flags.description, "Description", site.description, describe);
    const accent = await choose(flags.accent, "Accent colour", COLOURS.light.accent, toHex);
    if (!without) {
      without = [];
      for (const part of presentParts()) {
        if (!(await ask(`Keep ${part.name}: ${part.about}?`, "yes", isYes))) without.push(part);
      }
    }
    const deleted = without.map((part) => part.name).join(", ") || "no part";
    if (!(await ask(`Name it ${name}, and delete ${deleted}?`, "yes", isYes))) return undefined;
    return { name, description, without, ...(accent !== COLOURS.light.accent && { accent }) };
  } finally {
    input?.close();
  }
}
