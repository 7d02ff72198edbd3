// What the parts add to the commands. No build holds these. One line each: see docs/init.md.
export { demo } from "@/lib/demo/part";
export { neighbour } from "@/neighbour/part";

export type Command = { about: string; run(argument: string): Promise<string> };

export type ScriptsPart = {
  /** For `npm run cli`, keyed by their words. A last word in capitals is the argument. */
  commands?: Record<string, Command>;
  /** Runs under `npm run dev` alone, before the site starts. Gives words to print once the site is up. */
  develop?(): Promise<string | undefined>;
};
